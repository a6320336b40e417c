"""What one student and the instructor open of their own, with real code and real reports."""

from django.db.models import Max
from django.utils import timezone

from assignments.accounts.models import User
from assignments.grading.models import GradingRun, PracticeRun, RunState
from assignments.own_tasks.checking import checked_package
from assignments.own_tasks.models import Tryout
from assignments.publishing.models import Assignment
from assignments.publishing.versions import base_task_of, task_of
from assignments.submissions.models import Submission
from worker.grading import grade
from worker.intake import Upload
from worker.sandbox import choose_sandbox
from worker.tryout.outcome import Outcome

OWN_TASK = {
    "title": "Sample own task",
    "function": "descend",
    "oracles": ["grad", "hess"],
    "eps_means": "gradient",
    "statements": {"en": "Step to the minimum of the model $q(x)$."},
    "families": ["convex"],
}


def add_own_work(instructor: User, student: User, task: Assignment, lab: Assignment) -> None:
    """Two more attempts at `task` and a practice run, and reports for the last upload to `lab`."""
    sandbox = choose_sandbox("local")

    def graded(assignment: Assignment, variant: int | None = None) -> tuple[bytes, str, float]:
        source = base_task_of(assignment).reference_source().encode()
        tests = task_of(assignment, assignment.current_version, variant)
        report = grade(tests, Upload("solution.py", source), seed=1, sandbox=sandbox)
        return source, report.model_dump_json(), report.score

    source, report, score = graded(task)
    for _ in range(2):
        attempt = Submission(
            pk=_next_id(), assignment=task, author=student, file_name="solution.py"
        )
        _store(attempt, source, report, score)
    PracticeRun.objects.create(
        assignment=task,
        author=student,
        file_name="solution.py",
        state=RunState.DONE,
        report_json=report,
    )
    for each in lab.lab_uploads.filter(author=student).latest("id").submissions.all():
        each.variant = 1
        _store(each, *graded(each.assignment, each.variant))
    _own_task(instructor, task)


def _next_id() -> int:
    """The rows that were written in bulk took theirs from no sequence."""
    return int(GradingRun.objects.aggregate(last=Max("id"))["last"]) + 1


def _store(submission: Submission, source: bytes, report: str, score: float) -> None:
    submission.content, submission.size = source, len(source)
    submission.current_run = GradingRun.objects.create(
        pk=_next_id(),
        submission_id=submission.pk,
        version=submission.assignment.current_version,
        seed=1,
        state=RunState.DONE,
        score=score,
        report_json=report,
    )
    submission.save()


def _own_task(instructor: User, beside: Assignment) -> None:
    solver = {"name": "solver.py", "source": base_task_of(beside).reference_source()}
    own_task = beside.course.own_tasks.create(slug="own-sample", title=OWN_TASK["title"])
    own_task.current = Tryout.objects.create(
        own_task=own_task,
        number=1,
        package_json=checked_package(OWN_TASK | {"solver": solver}, ()).model_dump_json(),
        requested_by=instructor,
        state=RunState.DONE,
        passed=True,
        report_json=Outcome(done=1, total=1).model_dump_json(),
        finished_at=timezone.now(),
    )
    own_task.save()
