"""Uploads at and past the limits, read by a process that has little memory to spare."""

import struct
import subprocess
import sys
from pathlib import Path

import pytest

from tests.worker.intake.packing import notebook, zipped
from worker.intake import MAX_UPLOAD_BYTES, Rejection, Upload, check_limits

CAPPED = """
import resource, sys
from pathlib import Path
from reference.catalogue import get_task
from worker.intake import Rejection, Upload, read_program

signatures = get_task("golden-section").signatures
cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 250 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print("read", read_program(Upload.from_path(Path(path)), signatures).entry)
    except Rejection as rejection:
        print(rejection.finding.code, *rejection.finding.message.splitlines())
"""
METHOD = "def golden_section(f, a, b, eps):\n    return a\n"


def with_directory(content, copies=1, size=None):
    """A one-file zip with its entry repeated, or with a false size."""
    start, end = content.rindex(b"PK\1\2"), content.rindex(b"PK\5\6")
    entry = content[start:end]
    if size is not None:
        entry = entry[:24] + struct.pack("<I", size) + entry[28:]
    tail = struct.pack("<4s4H2IH", b"PK\5\6", 0, 0, 1, 1, len(entry) * copies, start, 0)
    return content[:start] + entry * copies + tail


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth > 1 else {"a.py": METHOD})


def uploads():
    bomb, small = zipped({"a.py": bytes(300_000_000)}), zipped({"a.py": METHOD})
    log = [{"text": ["step: 1, x: [0.5, 0.25] 😀\n"] * 400_000}]
    environment = {f"venv/lib/site-packages/a/{n}.py": "" for n in range(15_000)}
    yield bomb, "unpack to more than 50 MB"
    yield with_directory(bomb, size=100), "damaged"
    yield with_directory(zipped({"a.py": METHOD * 20}, 0), copies=400), "damaged"
    yield with_directory(small, copies=350_000), "too many files"
    yield zipped({f"{n}.py": "" for n in range(501)}), "more than 500 code files"
    yield nested(4), "nested more than 3"
    yield zipped({"a/" * 21 + "a.py": ""}), "nested more than 20"
    yield b'{"cells":' + b"[" * 10**7, "nested more than 100"
    yield b'{"cells":[' + b"[]," * 6_000_000 + b"1]}", "too much data"
    yield b'{"cells":[' + b'"ab",' * 3_000_000 + b"1]}", "too much data"
    yield b"x\n" * 9_000_000, "longer than"
    yield b"x;" * 200_000, "longer than"
    yield b"x = " + b"(" * 100_000, "syntax-error"
    yield b"x = " + b"-" * 190_000 + b"1", "syntax-error"
    yield b"x = " + b"1+" * 40_000 + b"1", "syntax-error"
    yield b"x = [" + b"a," * 240_000 + b"]", "longer than"
    setter = "def g():\n" + "".join(f" a{n}.x = 1\n" for n in range(9000))
    yield (METHOD + setter + "g()\n" * 9000).encode(), "Too many top-level calls"
    yield (METHOD + "x = [" + "a," * 99_000 + "]").encode(), "read"
    yield notebook(METHOD, outputs=log), "read"
    yield zipped(environment | {"a.py": METHOD}), "read"
    yield (METHOD + "x = f(1)\n" * 19_000).encode(), "read"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap needs Linux")
def test_under_a_memory_cap(tmp_path):
    expected = {tmp_path / "huge": "larger than 20 MB"}
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(200_000_000)
    for number, (content, answer) in enumerate(uploads()):
        (path := tmp_path / str(number)).write_bytes(content)
        expected[path] = answer
    command = [sys.executable, "-c", CAPPED, *map(str, expected)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[3])
    assert done.returncode == 0, done.stderr
    for answer, line in zip(expected.values(), done.stdout.splitlines(), strict=True):
        assert line.startswith("read ") if answer == "read" else answer in line, (answer, line)


def test_limits_are_checked_before_grading():
    with pytest.raises(Rejection, match="nested"):
        check_limits(Upload("a.zip", nested(4)))
    with pytest.raises(Rejection, match="larger"):
        Upload.from_files([("a", bytes(MAX_UPLOAD_BYTES)), ("b", b"1")])
