import pytest

from assignments.grading import readiness, runs, tasks
from assignments.grading.models import GradingRun, RunState
from assignments.grading.reports import fault_for, report_for
from assignments.uploads.actions import submit
from reference.catalogue import get_task
from worker.sandbox import SandboxError


@pytest.fixture
def graded(settings, local_sandbox, student, assignment):
    settings.OPTGRADE_SANDBOX = "local"

    def graded(source):
        submit(student, assignment, "solution.py", source.encode())
        tasks.grade_next()
        return GradingRun.objects.get()

    return graded


def test_reference_solution_gets_full_marks_in_the_local_jail(graded, instructor, assignment):
    run = graded(get_task(assignment.task_slug).reference_source())
    assert (run.state, run.score, run.sandbox, run.fault) == (RunState.DONE, 100, "local", "")
    assert report_for(instructor, run).seed == run.seed


def test_syntax_error_is_the_students_zero(graded, student):
    run = graded("def broken(:\n")
    assert (run.state, run.score) == (RunState.DONE, 0)
    assert report_for(student, run).findings[0].code == "syntax-error"


def test_repeated_or_stray_message_changes_nothing(submission, finish):
    finish(submission, 80)
    before = list(GradingRun.objects.values())
    tasks.grade_next()
    assert list(GradingRun.objects.values()) == before


@pytest.mark.parametrize("error", [SandboxError("engine gone"), ZeroDivisionError("our bug")])
def test_our_fault_is_never_a_zero(monkeypatch, instructor, student, submission, error):
    def broken(_):
        raise error

    monkeypatch.setattr(readiness, "sandbox_for", broken)
    for _ in range(runs.MAX_FAULTS):
        tasks.grade_claimed(runs.claim(submission.current_run_id))
    run = GradingRun.objects.get()
    assert (run.state, run.score, report_for(student, run)) == (RunState.FAILED, None, None)
    assert str(error) in fault_for(instructor, run)
    assert str(error) not in fault_for(student, run)
