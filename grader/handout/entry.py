"""Starts the small client. In the wheel this is `optgrade_client/__main__.py`."""

import sys
from pathlib import Path


def main() -> None:
    # The modules lie beside this file under their own names, seen by this process alone, so an
    # install of the full command is neither used nor disturbed. They replace the first entry,
    # which under `python -m` is the current folder, where a student's file could shadow a library.
    sys.path[: 0 if sys.flags.safe_path else 1] = [str(Path(__file__).parent)]
    from importlib.metadata import version

    from grader.client.app import NAME, run

    sys.exit(run(sys.argv[1:], version(NAME)))


if __name__ == "__main__":
    main()
