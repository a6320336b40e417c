"""A course folder as nbgrader wants it."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from benchmarks.peer_tools import CHECKS, notebook, timed
from benchmarks.workload import SOLUTION, solution

NOTEBOOK = "golden/golden.ipynb"


def create_course(folder: Path, cases: int) -> None:
    """One cell holds every case, which is nbgrader's fastest way."""
    role = {"schema_version": 3, "grade": False, "solution": False, "locked": False}
    answer = role | {"grade_id": "answer", "solution": True}
    test = role | {"grade_id": "cases", "grade": True, "locked": True, "points": 100}
    checks = f"{CHECKS}\nfor seed in range({cases}):\n    check_case(golden_section, seed)\n"
    cells = notebook([(SOLUTION, {"nbgrader": answer}), (checks, {"nbgrader": test})])
    _write(folder / "source" / NOTEBOOK, cells)
    (folder / "nbgrader_config.py").write_text("c.CourseDirectory.course_id = 'sample'\n")
    timed(folder, "nbgrader", "generate_assignment", "golden")


def autograde(folder: Path, students: int) -> float:
    """Seconds for one process to grade a fresh course's submissions, all to full marks."""
    released = json.loads((folder / "release" / NOTEBOOK).read_text())
    for n in range(students):
        released["cells"][0]["source"] = solution(n)
        _write(folder / "submitted" / f"student{n}" / NOTEBOOK, released)
    seconds = timed(folder, "nbgrader", "autograde", "golden")
    with closing(sqlite3.connect(folder / "gradebook.db")) as gradebook:
        scores = [score for (score,) in gradebook.execute("SELECT auto_score FROM grade")]
    if scores != [100] * students:
        raise RuntimeError(f"nbgrader gave {scores} where {students} full marks were due.")
    return seconds


def steady_rate(folder: Path) -> float:
    """Submissions a second from a batch's first result to its last, so start-up is left out."""
    written = [each.stat().st_mtime for each in folder.glob(f"autograded/*/{NOTEBOOK}")]
    return (len(written) - 1) / (max(written) - min(written))


def _write(path: Path, cells: object) -> None:
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps(cells))
