"""Packs the client's modules as they are installed here. It needs no build tool and no disk."""

import base64
import hashlib
import io
import zipfile
from functools import cache
from importlib.metadata import metadata
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from grader.client.app import NAME

PACKAGE = NAME.replace("-", "_")
# Anybody may download these. They are named one by one, so that no import brings a solver along.
MODULES = (
    "grader/client/[!_]*.py",
    "grader/paths.py",
    "reference/text.py",
    "worker/intake/folders.py",
    "worker/intake/limits.py",
    "worker/intake/paths.py",
    "worker/intake/rejection.py",
    "worker/intake/upload.py",
    "worker/showing/printable.py",
)
# Pure Python, with all that they require in turn.
REQUIRES = (
    "certifi",
    "httpx[socks]>=0.27",
    "truststore>=0.10; sys_platform == 'darwin' or sys_platform == 'win32'",
)
_ROOT = Path(__file__).parents[2]
_TAG = "py3-none-any"


class Wheel(NamedTuple):
    name: str
    content: bytes


@cache
def client_wheel() -> Wheel:
    """The same bytes in every process. The version follows the code, so that pip updates it."""
    files, full = _code(), metadata("optgrade")
    digest = hashlib.sha256(repr((sorted(files.items()), REQUIRES)).encode()).hexdigest()
    # Without the letter, pip would read a digest of digits as a number and drop its zeros.
    version = f"{full['Version']}+h{digest[:8]}"
    about = f"{PACKAGE}-{version}.dist-info"
    files[f"{about}/METADATA"] = _lines(
        "Metadata-Version: 2.1",
        f"Name: {NAME}",
        f"Version: {version}",
        "Summary: Checks and hands in work on an optgrade site",
        f"Requires-Python: {full['Requires-Python']}",
        *(f"Requires-Dist: {each}" for each in REQUIRES),
    )
    files[f"{about}/WHEEL"] = _lines(
        "Wheel-Version: 1.0", "Generator: optgrade", "Root-Is-Purelib: true", f"Tag: {_TAG}"
    )
    files[f"{about}/entry_points.txt"] = _lines(
        "[console_scripts]", f"{NAME} = {PACKAGE}.__main__:main"
    )
    record = [f"{name},sha256={_hash(data)},{len(data)}" for name, data in files.items()]
    files[f"{about}/RECORD"] = _lines(*record, f"{about}/RECORD,,")
    return Wheel(f"{PACKAGE}-{version}-{_TAG}.whl", _zipped(files))


def _code() -> dict[str, bytes]:
    files = {f"{PACKAGE}/__main__.py": Path(__file__).with_name("entry.py").read_bytes()}
    for source in sorted(path for pattern in MODULES for path in _ROOT.glob(pattern)):
        name = PurePosixPath(PACKAGE, *source.relative_to(_ROOT).parts)
        # The packages' own __init__ files import what the client does without.
        files |= {f"{folder}/__init__.py": b"" for folder in name.parents[:-1]}
        files[str(name)] = source.read_bytes()
    return files


def _lines(*lines: str) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _hash(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return buffer.getvalue()
