"""A course whose term is over: it can be read, exported and copied, but not changed."""
