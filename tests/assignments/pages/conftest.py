from types import SimpleNamespace

import pytest

from assignments.grading import runs
from assignments.publishing.actions import publish_task
from assignments.uploads.actions import submit
from reference.text import say
from worker.report import CaseDetail, CaseResult, CriterionResult, Figure, Finding, Location, Report


@pytest.fixture
def site(course, instructor, outsider, assistant, student, other_student):
    """The course, a Newton assignment and everyone, under one name."""
    return SimpleNamespace(
        course=course,
        assignment=publish_task(instructor, course, "newton"),
        instructor=instructor,
        outsider=outsider,
        assistant=assistant,
        student=student,
        classmate=other_student,
    )


@pytest.fixture
def visit(client):
    def get(user, url, **options):
        client.force_login(user)
        return client.get(url, **options)

    return get


@pytest.fixture
def waiting(site):
    return submit(site.student, site.assignment, "newton.py", b"pass\n")


@pytest.fixture
def graded(site):
    """Make a submission of the student's with the given report."""

    def make(report, file_name="newton.py"):
        submission = submit(site.student, site.assignment, file_name, b"pass\n")
        runs.finish(runs.claim(submission.current_run_id), report)
        return submission

    return make


@pytest.fixture
def full_report():
    """A report whose free text starts with `public` or `hidden`, by the case that it is from."""

    def case(text, hidden):
        detail = CaseDetail(
            description=f"{text}-description",
            arguments={"x0": f"{text}-argument"},
            expected=f"{text}-expected",
            returned=f"{text}-returned",
            error=f"{text}-error",
            traceback=(Location(file=f"{text}-file", line=3, source=f"{text}-source"),),
            output=f"{text}-output",
        )
        return CaseResult(
            name="Case 2" if hidden else "Case 1",
            kind="convex",
            hidden=hidden,
            outcome="exception" if hidden else "solved",
            calls={"f": 0, "grad": 26},
            reference_calls={"f": 0, "grad": 7},
            findings=("exception",) if hidden else (),
            detail=detail,
        )

    def make(public="public", hidden="secret", **fields):
        order = Figure(name="order", label=say("order"), measured=1.004, theory=2, reference=1.97)
        first = Finding(
            code="slow-convergence",
            text=say("First: {text}", text=public),
            location=Location(file="newton.py", line=7, source=f"    x = '{public}'"),
        )
        defaults = {
            "task": "newton",
            "seed": 918273645,
            "sandbox": "docker",
            "status": "graded",
            "score": 60,
            "criteria": {
                "accuracy": CriterionResult(score=1, weight=60),
                "convergence": CriterionResult(score=0, weight=40, figures=(order,)),
            },
            "findings": (first, Finding(code="exception", text=say("Second finding"))),
            "cases": (case(public, hidden=False), case(hidden, hidden=True)),
        }
        return Report(**defaults | fields)

    return make
