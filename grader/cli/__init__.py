"""The `optgrade` command. A command imports what it needs when it runs, so that all start fast."""

import io
import os
import sys


def main() -> None:
    """Run the command that `sys.argv` names."""
    # The matrices are tiny: threads would only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from grader.cli.app import app

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Reports hold formulas and students' text, which a legacy code page cannot encode.
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="optgrade")
