"""The `optgrade` command. A command imports what it needs when it runs, so that all start fast."""

import os

from grader.garbage import collect_less_often


def main() -> None:
    """Run the command that `sys.argv` names."""
    # The matrices are tiny: threads would only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_less_often()
    from grader.cli.app import app
    from grader.client.terminal import tolerate_any_text

    tolerate_any_text()
    app(prog_name="optgrade")
