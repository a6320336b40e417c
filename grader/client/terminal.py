"""Writing to a terminal that must not obey what it is shown."""

import io
import os
import re
import sys
from contextvars import ContextVar

from worker.showing.printable import printable

command_name = ContextVar("command_name", default="optgrade")
"""What the person types, for the messages that say what to type next."""

# Plain, bold, dim and the colours from red to cyan: none of them hides text or moves the cursor.
_STYLE = re.compile(r"(\x1b\[(?:[012]|3[1-6])(?:;(?:[012]|3[1-6]))*m)")


def tolerate_any_text() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Reports hold formulas and students' text, which a legacy code page cannot encode.
            stream.reconfigure(errors="backslashreplace")


def progress(message: str) -> None:
    """Tell of slow work on standard error, which leaves standard output to the result."""
    for line in message.splitlines():
        print(printable(line), file=sys.stderr, flush=True)


def complain(message: str) -> None:
    progress(f"{command_name.get()}: {' '.join(message.splitlines())}")


def shows_colour() -> bool:
    # The old Windows console prints the codes as they are. Windows Terminal sets WT_SESSION.
    able = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    return able and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def print_styled(text: str) -> None:
    """Print the server's lines with their colours, and any other control spelled out."""
    for line in text.removesuffix("\n").split("\n"):
        parts = _STYLE.split(line)
        parts[::2] = map(printable, parts[::2])
        print("".join(parts))
