import sys
from pathlib import Path

from grader.cli import main

# `python -m` puts the current folder first, where a student's reference.py would shadow ours.
if not sys.flags.safe_path and Path(sys.path[0]) != Path(__file__).parents[1]:
    del sys.path[0]

main()
