"""What a jailed process may read."""

import functools
import re
import site
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

PROJECT_ROOT = Path(__file__).resolve().parents[3]
_LIBRARIES = ("numpy", "scipy", "tqdm")
_SYSTEM_FILES = ("/etc/ld.so.cache", "/dev/urandom")


@functools.cache
def library_entries() -> dict[str, Path]:
    """The top-level files and folders of the students' libraries and of what those need."""
    entries: dict[str, Path] = {}
    pending, seen = list(_LIBRARIES), set()
    while pending:
        if (name := pending.pop()) in seen:
            continue
        seen.add(name)
        try:
            distribution = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            continue  # Needed on another platform only.
        for requirement in distribution.requires or ():
            if "extra" not in requirement.partition(";")[2]:
                pending.append(re.split(r"[^\w.-]", requirement)[0])
        listing = distribution.read_text("RECORD") or distribution.read_text("top_level.txt")
        tops = {re.split("[/,]", line)[0] for line in (listing or name).splitlines()}
        for top in tops - {"", "..", "__pycache__"}:
            if (path := Path(str(distribution.locate_file(top)))).exists():
                entries[top] = path.resolve()
    return entries


def standard_library() -> Path:
    return Path(sysconfig.get_path("stdlib")).resolve()


@functools.cache
def readable_paths() -> tuple[Path, ...]:
    """Files, and folders with all that is in them. None holds other packages or the project."""
    standard = [
        entry
        for entry in standard_library().iterdir()
        if entry.name not in ("site-packages", "dist-packages")
    ]
    paths = [
        *standard,
        *library_entries().values(),
        *_shared_libraries(),
        *map(Path, _SYSTEM_FILES),
    ]
    return tuple(path for path in paths if path.exists())


def _shared_libraries() -> Iterator[Path]:
    packages = [*site.getsitepackages(), *site.getsitepackages([sys.base_prefix])]
    private = [PROJECT_ROOT, *(Path(folder).resolve() for folder in packages)]
    mapped = re.findall(r" (/.*)/libc[.-][^/\n]*$", Path("/proc/self/maps").read_text(), re.M)
    base = Path(sys.base_prefix).resolve()
    folders = {*map(Path, mapped), base / "lib", standard_library().parent}
    if extensions := sysconfig.get_config_var("DESTSHARED"):
        folders.add(Path(extensions))
    for folder in folders:
        if any(path.is_relative_to(folder) for path in private):
            yield from folder.glob("*.so*")
        else:
            yield folder
