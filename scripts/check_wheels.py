"""Fails if a lock file pins something that a supported host would have to compile.

    check_wheels.py UV LOCK...

It asks the index through uv, and installs nothing.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# In uv's names. glibc 2.28 is that of RHEL 8, and uv takes macOS to be 13.
PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)


def gaps(uv: str, locks: Sequence[str]) -> Iterator[str]:
    """For each host that lacks a wheel, uv's words on the first such pin."""

    def gap(host: tuple[str, str]) -> str:
        platform, python = host
        command = [uv, "pip", "install", "--dry-run", "--quiet", "--no-deps", "--only-binary=:all:"]
        command += [f"--python={sys.executable}", f"--target={nowhere}"]
        command += [f"--python-platform={platform}", f"--python-version={python}"]
        command += [f"--requirement={lock}" for lock in locks]
        done = subprocess.run(command, capture_output=True, text=True)
        return f"Python {python} on {platform}: {done.stderr.strip()}" if done.returncode else ""

    with tempfile.TemporaryDirectory() as nowhere, ThreadPoolExecutor(len(PYTHONS)) as pool:
        yield from filter(None, pool.map(gap, product(PLATFORMS, PYTHONS)))


def main(uv: str, *locks: str) -> None:
    if found := list(gaps(uv, locks)):
        advice = "Bound the package for that host in pyproject.toml, and run `make lock`."
        sys.exit("\n".join([*found, advice]))
    print(f"Every pin has a wheel for {len(PYTHONS)} Pythons on {len(PLATFORMS)} platforms.")


if __name__ == "__main__":
    main(*sys.argv[1:])
