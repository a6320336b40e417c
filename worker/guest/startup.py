"""The guest's command line, and how it finds its wire."""

import argparse
import os
import socket
import tempfile

from .supervisor import Supervisor


def take_stdio() -> tuple[int, int]:
    """Move the wire off descriptors 0 and 1, so that no print or read can touch it."""
    wire = os.dup(0), os.dup(1)
    _release_stdio()
    return wire


def _connect(path: str) -> tuple[int, int]:
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(path)
    descriptor = connection.detach()
    _release_stdio()
    return descriptor, descriptor


def _release_stdio() -> None:
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    os.dup2(2, 1)


def main() -> None:
    parser = argparse.ArgumentParser(prog="guest")
    transport = parser.add_mutually_exclusive_group(required=True)
    transport.add_argument("--socket", help="the unix socket on which the worker listens")
    transport.add_argument("--stdio", action="store_true", help="the wire is on 0 and 1")
    parser.add_argument(
        "--scratch",
        action="append",
        help="a folder to empty between cases; the first is their working folder",
    )
    options = parser.parse_args()
    wire = take_stdio() if options.stdio else _connect(options.socket)
    if options.scratch:
        Supervisor(wire, options.scratch).serve()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            Supervisor(wire, [scratch]).serve()
