"""What the worker tells a new jail about its walls."""

from typing import NamedTuple


class Plan(NamedTuple):
    parent: int
    readable: list[str]
    standard_library: str
    libraries: str
    """A folder of links to the permitted packages, which stands in for site-packages."""
    scratch: str
