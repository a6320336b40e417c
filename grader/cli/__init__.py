"""The `optgrade` command. A command imports what it needs when it runs, so that all start fast."""

import os


def main() -> None:
    """Run the command that `sys.argv` names."""
    # The matrices are tiny: threads would only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from grader.cli.app import app
    from grader.client.terminal import tolerate_any_text

    tolerate_any_text()
    app(prog_name="optgrade")
