"""Talks to an optgrade server from a student's computer.

The site hands these modules out as a package of their own, so they may import only the standard
library and what `grader.handout.wheel` lists.
"""
