"""Names of uploaded files: made safe to show, and sorted into code, data and clutter."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Container, Mapping, Sequence
from posixpath import dirname, splitext

from reference.text import say
from worker.intake.limits import MAX_DATA_BYTES, MAX_DATA_FILE_BYTES, MAX_DATA_FILES, MAX_DEPTH
from worker.intake.rejection import TooLarge

_MAX_PART = 100
SKIPPED_FOLDERS = frozenset(
    {"__MACOSX", "__pycache__", "site-packages", "dist-packages", "node_modules", "conda-meta"}
    | {".git", ".hg", ".svn", ".idea", ".vscode", ".ipynb_checkpoints", ".venv", ".tox"}
)
# Students do save their own files beside pyvenv.cfg, so only these parts of an environment go.
_ENVIRONMENT = frozenset({"bin", "scripts", "lib", "lib64", "include", "share", "etc"})
DATA_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".data", ".in", ".json", ".toml", ".ini", ".cfg", ".conf"),
    *(".xml", ".npy", ".npz", ".mat", ".mtx", ".pkl", ".pickle"),
)
_CODE = re.compile(r"\.(py|pyw|ipynb)(\.txt|\.json)?$", re.IGNORECASE)


def clean_path(given: str) -> str:
    """Relative, with forward slashes, and with nothing that climbs out or is not printable."""
    parts = re.sub(r"^[A-Za-z]:", "", given).replace("\\", "/").split("/")
    parts = [part for part in parts if part not in ("", ".", "..")]
    if len(parts) > MAX_DEPTH + 1:
        raise TooLarge(say("Folders are nested more than {depth} deep.", depth=MAX_DEPTH))
    return "/".join(map(_clean_part, parts)) or "solution"


def _clean_part(part: str) -> str:
    if len(part) > _MAX_PART:
        part = part[: _MAX_PART - 20] + part[-20:]
    return re.sub(r"[^\w .,()+№-]", "_", unicodedata.normalize("NFC", part))


def base_name(given: str) -> str:
    return clean_path(given.replace("\\", "/").rpartition("/")[2])


def with_suffix(path: str, suffix: str) -> str:
    """The path under the suffix that its content calls for."""
    return re.sub(r"(?i)(\.(py|pyw|ipynb|zip))?(\.txt|\.json)?$", "", path, count=1) + suffix


def unused_name(path: str, taken: Container[str]) -> str:
    stem, suffix = splitext(path)
    copy = 1
    while path in taken:
        copy += 1
        path = f"{stem} ({copy}){suffix}"
    return path


def is_clutter(name: str, in_environment: bool) -> bool:
    ours = name in SKIPPED_FOLDERS or name.startswith("._")
    return ours or (in_environment and name.lower() in _ENVIRONMENT)


def without_clutter(paths: Collection[str]) -> set[str]:
    environments = {path.removesuffix("pyvenv.cfg") for path in paths}

    def is_kept(path: str) -> bool:
        folder = ""
        for name in path.split("/", MAX_DEPTH + 1):
            if is_clutter(name, folder in environments or folder.endswith("venv/")):
                return False
            folder += f"{name}/"
        return True

    return set(filter(is_kept, paths))


def is_named_as_code(path: str) -> bool:
    return _CODE.search(path) is not None


def worth_reading(paths: Sequence[str]) -> list[str]:
    """Code and archives; where nothing is named as code, also what may be code misnamed."""
    doubtful = () if any(map(is_named_as_code, paths)) else ("", ".txt", ".json")
    return [
        path
        for path in paths
        if is_named_as_code(path) or splitext(path)[1].lower() in (".zip", *doubtful)
    ]


def is_data(path: str) -> bool:
    hidden = any(part.startswith(".") or part == "pyvenv.cfg" for part in path.split("/"))
    return path.lower().endswith(DATA_SUFFIXES) and not hidden and not is_named_as_code(path)


def worth_packing(sizes: Mapping[str, int]) -> list[str]:
    """The code, and as much data as a program may get. A folder full of results comes last."""
    chosen = worth_reading(sorted(sizes))
    data = [path for path in sizes.keys() - set(chosen) if is_data(path)] if chosen else []
    crowd, room = Counter(map(dirname, data)), MAX_DATA_BYTES
    small = [path for path in data if sizes[path] <= MAX_DATA_FILE_BYTES]
    for path in sorted(small, key=lambda p: (crowd[dirname(p)], sizes[p], p))[:MAX_DATA_FILES]:
        if sizes[path] <= room:
            chosen.append(path)
            room -= sizes[path]
    return sorted(chosen)
