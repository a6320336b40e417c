"""The line search of a method whose full step is the natural one: Newton's and its relatives."""
