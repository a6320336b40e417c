"""The guest's command line, and how it finds its wire."""

import _socket
import os
import sys

from .supervisor import Supervisor

_USAGE = """usage: guest (--socket PATH | --stdio) [--scratch DIR]...
  --socket   the unix socket on which the worker listens
  --stdio    the wire is on 0 and 1
  --scratch  a folder to empty between cases; the first is their working folder"""


def take_stdio() -> tuple[int, int]:
    """Move the wire off descriptors 0 and 1, so that no print or read can touch it."""
    wire = os.dup(0), os.dup(1)
    _release_stdio()
    return wire


def _connect(path: str) -> tuple[int, int]:
    connection = _socket.socket(_socket.AF_UNIX)
    connection.connect(path)
    descriptor = connection.detach()
    _release_stdio()
    return descriptor, descriptor


def _release_stdio() -> None:
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    os.dup2(2, 1)


def _options(words: list[str]) -> tuple[str | None, list[str]]:
    """The socket, which is None for `--stdio`, and the scratch folders."""
    sockets: list[str | None] = []
    scratch = []
    while words:
        match words:
            case ["--stdio", *words]:
                sockets.append(None)
            case ["--socket", path, *words]:
                sockets.append(path)
            case ["--scratch", path, *words]:
                scratch.append(path)
            case [joined, *rest] if "=" in joined:
                words = [*joined.split("=", 1), *rest]
            case ["-h" | "--help", *_]:
                print(_USAGE)
                sys.exit(0)
            case _:
                break
    if words or len(sockets) != 1:
        print(_USAGE, file=sys.stderr)
        sys.exit(2)
    return sockets[0], scratch


def main() -> None:
    socket, scratch = _options(sys.argv[1:])
    wire = take_stdio() if socket is None else _connect(socket)
    if scratch:
        Supervisor(wire, scratch).serve()
    else:
        import tempfile

        with tempfile.TemporaryDirectory() as folder:
            tempfile.tempdir = folder
            Supervisor(wire, [folder]).serve()
