"""Traces of public cases, and the plots drawn from them. Only drawing loads matplotlib."""
