"""The folder that holds all state. Needs no Django."""

import os
import secrets
import sys
import tempfile
from pathlib import Path


def data_dir() -> Path:
    """OPTGRADE_DATA_DIR, else a per-user folder; created, for its owner only, if absent."""
    chosen = os.environ.get("OPTGRADE_DATA_DIR")
    path = Path(chosen).expanduser().resolve() if chosen else _user_data_home() / "optgrade"
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def stored_secret(name: str) -> str:
    """The secret in the data folder's file `name`, generated on first use."""
    path = data_dir() / name
    if not path.exists():
        _generate(path)
    secret = path.read_text(encoding="utf-8").strip()
    if not secret:
        raise ValueError(f"{path} is empty. Restore it, or delete it to have a new one made.")
    return secret


def _generate(path: Path) -> None:
    # A link appears whole and never replaces a file, so processes that start together agree.
    with tempfile.NamedTemporaryFile("w", dir=path.parent, prefix=f".{path.name}-") as draft:
        draft.write(secrets.token_urlsafe(48) + "\n")
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return


def _user_data_home() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
