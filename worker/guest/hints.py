"""What the worker learns by reading a program, and the guest needs in order to load it."""

import json
import re
from dataclasses import asdict, dataclass, field

_ALIAS = re.compile(r"__(?:own|run)_((?:[0-9a-f]{2})*)__")


@dataclass(frozen=True)
class Hints:
    imports: dict[str, dict[str, str]] = field(default_factory=dict)
    """By file: a module as it is written there, and its name by `own_module`."""
    optional: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    """By file and line: a statement whose failure matters only if one of these names is used."""
    folders: list[str] = field(default_factory=list)
    """Folders to make for each case. There are none for a program that touches no file."""
    encodings: dict[str, str] = field(default_factory=dict)
    """Of the data files that are not in UTF-8."""
    recursion_limit: int = 0

    def dumps(self) -> str:
        return json.dumps(asdict(self))


def own_module(path: str) -> str:
    """An importable name for any file, or for a folder with its final slash."""
    return f"__own_{path.encode().hex()}__"


def run_module(path: str) -> str:
    """`from <this> import *` stands for `%run path`: the file shares the caller's names."""
    return f"__run_{path.encode().hex()}__"


def path_in(module: str) -> str | None:
    """The inverse of `own_module` and `run_module`."""
    found = _ALIAS.fullmatch(module)
    return bytes.fromhex(found[1]).decode(errors="replace") if found else None


def without_aliases(text: str) -> str:
    return _ALIAS.sub(lambda found: (path_in(found[0]) or "").rstrip("/"), text)
