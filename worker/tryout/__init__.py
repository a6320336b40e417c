"""The trial of an own task before students meet it, in steps short enough to yield between."""
