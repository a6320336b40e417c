"""Talks to an optgrade server from a student's computer. Needs no Django."""
