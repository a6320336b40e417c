"""Generate the database's and the broker's passwords, unless they exist."""

import os
import secrets
import sys
from pathlib import Path


def main(root: Path) -> None:
    password(root / "database")
    write(root / "broker/redis.conf", f"requirepass {password(root / 'broker')}")


def password(folder: Path) -> str:
    path = folder / "password"
    if not path.exists():
        write(path, secrets.token_hex(32))
    stored = path.read_text().strip()
    if not (stored.isascii() and stored.isalnum()):
        sys.exit(f"{path} must hold a password of ASCII letters and digits.")
    return stored


def write(path: Path, line: str) -> None:
    """Whole or not at all. Any user may read it: the wall is which services mount the volume."""
    draft = path.with_suffix(".draft")
    with draft.open("w") as file:
        file.write(f"{line}\n")
        file.flush()
        os.fsync(file.fileno())
    draft.chmod(0o644)
    draft.replace(path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
