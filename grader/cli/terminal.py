"""What the commands write to a terminal with, and how they end on a failure."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer

from grader.client.errors import ClientError
from grader.client.terminal import complain, progress
from worker.showing.printable import printable

__all__ = ["fail", "failing_plainly", "printable", "progress"]


def fail(message: str) -> NoReturn:
    """End the command with one line that names the cause."""
    complain(message)
    raise typer.Exit(1)


@contextmanager
def failing_plainly() -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        fail(str(error))
