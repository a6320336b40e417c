"""One solution, however it is surrounded, through the real sandbox."""

from reference.catalogue import get_task
from worker.grading import grade
from worker.intake import Upload
from worker.sandbox.local import LocalSandbox


def test_experiments_change_neither_score_nor_calls():
    task = get_task("golden-section")
    plain = task.reference_source()
    messy = plain + "\nimport absent\neps = float(input())\nprint(golden_section(abs, 0, 1, eps))\n"
    first, second = (
        grade(task, Upload("lab.py", text.encode()), seed=3, sandbox=LocalSandbox())
        for text in (plain, messy)
    )
    assert first.score == second.score == 100
    assert [case.calls for case in first.cases] == [case.calls for case in second.cases]
    assert second.left_out[-1].location.source == "import absent"
