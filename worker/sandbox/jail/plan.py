"""What the worker tells the fork server, and a new jail about its walls."""

from typing import NamedTuple

MESSAGE = "i"
"""The format of a request and of its answer: the id of a jail's process."""
NEW_JAIL = 0
"""Asks for a jail. Any other id asks for that jail's end."""


class Plan(NamedTuple):
    parent: int
    readable: list[str]
    standard_library: str
    libraries: str
    """A folder of links to the permitted packages, which stands in for site-packages."""
    scratch: str
