"""Traces of public cases, the comparison of methods, and the plots drawn from them."""
