"""Writing to a terminal that must not obey what it is shown."""

import unicodedata
from typing import NoReturn

import typer

# Controls, invisible formatting (such as direction overrides), surrogates and line separators.
_UNPRINTABLE = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})


def printable(text: str) -> str:
    """`text` on one line, with every character that could steer a terminal spelled out."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in _UNPRINTABLE else char
        for char in text.expandtabs(4)
    )


def progress(message: str) -> None:
    """Tell of slow work on standard error, which leaves standard output to the result."""
    for line in message.splitlines():
        typer.echo(printable(line), err=True)


def fail(message: str) -> NoReturn:
    """End the command with one line that names the cause."""
    typer.echo(f"optgrade: {printable(' '.join(message.splitlines()))}", err=True)
    raise typer.Exit(1)
