"""What `demo` and `serve` share."""

import sys
from contextlib import suppress
from typing import TYPE_CHECKING

import typer

from grader.cli.terminal import fail, printable, progress

if TYPE_CHECKING:
    from grader.launcher.stack import Ready

NO_SANDBOX = "NONE, so nothing is graded. Uploads are kept, and graded at the next start with one."


def launch(port: int, *, sample: bool, classwork: bool = False) -> None:
    """Run the stack until a signal stops it."""
    if sys.platform == "win32":
        fail("The server needs Linux or macOS. On Windows, run it in WSL.")
    from grader.launcher.errors import LaunchError
    from grader.launcher.signals import until_signalled

    try:
        with until_signalled():
            from grader.launcher.stack import run

            run(port, sample=sample, classwork=classwork, progress=_tell, announce=_announce)
    except LaunchError as error:
        fail(str(error))
    _tell("Stopped.")


def _tell(message: str) -> None:
    # A closed terminal or pipe is no reason to stop grading.
    with suppress(OSError):
        progress(message)


def _announce(ready: "Ready") -> None:
    lines = [
        f"optgrade is running at {typer.style(ready.url, bold=True)}",
        "",
        *([*ready.accounts, ""] if ready.accounts else []),
        f"Sandbox:        {ready.sandbox or NO_SANDBOX}",
        f"Data and logs:  {printable(str(ready.folder))}",
        "Press Ctrl-C to stop.",
    ]
    typer.echo("\n".join(lines))
