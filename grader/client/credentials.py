"""The server and token that `optgrade login` keeps."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

from grader.client.errors import ClientError
from grader.client.terminal import command_name
from grader.paths import data_dir


class Credentials(NamedTuple):
    url: str
    token: str


def _path() -> Path:
    return data_dir() / "login.json"


def save(credentials: Credentials) -> None:
    # A temporary file is its owner's alone from the first byte.
    try:
        with tempfile.NamedTemporaryFile("w", dir=data_dir(), delete=False) as draft:
            json.dump(credentials._asdict(), draft)
        Path(draft.name).replace(_path())
    except OSError as error:
        raise ClientError(f"Cannot store the token: {error}.") from None


def find() -> Credentials | None:
    try:
        stored = json.loads(_path().read_bytes())
    except (OSError, ValueError):
        return None
    match stored:
        case {"url": str(url), "token": str(token)}:
            return Credentials(url, token)
    return None


def load() -> Credentials:
    if stored := find():
        return stored
    raise ClientError(f"You are not logged in. Run `{command_name.get()} login URL`.")


def forget() -> None:
    _path().unlink(missing_ok=True)
