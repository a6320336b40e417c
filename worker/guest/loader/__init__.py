"""Loads a program from memory as it would load on the student's own computer."""

from .importing import Importer

__all__ = ["Importer"]
