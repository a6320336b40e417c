"""A course with one person in each role, and ways to upload and grade."""

import pytest

from assignments.accounts.models import User
from assignments.courses.actions import create_course, enrol
from assignments.courses.models import Role
from assignments.grading import runs
from assignments.publishing.actions import publish_task
from assignments.uploads.actions import submit
from worker.report import CaseDetail, CaseResult, CriterionResult, Report


@pytest.fixture
def password():
    """Of every account below."""
    return "sample-password"


@pytest.fixture
def instructor(db, password):
    return User.objects.create_superuser(
        "instructor@example.com", password, full_name="Sample instructor"
    )


@pytest.fixture
def course(instructor):
    return create_course(instructor, "Sample course")


@pytest.fixture
def join(instructor, course, password):
    def join(name, role=Role.STUDENT):
        email, full_name = f"{name.replace(' ', '')}@example.com", f"Sample {name}"
        return enrol(instructor, course, email, role, full_name=full_name, password=password).user

    return join


@pytest.fixture
def assistant(join):
    return join("assistant", Role.ASSISTANT)


@pytest.fixture
def student(join):
    return join("student 1")


@pytest.fixture
def other_student(join):
    return join("student 2")


@pytest.fixture
def outsider(db, password):
    """The instructor of another course."""
    user = User.objects.create_superuser("outsider@example.com", password)
    create_course(user, "Another course")
    return user


@pytest.fixture
def assignment(instructor, course):
    return publish_task(instructor, course, "golden-section")


@pytest.fixture
def submission(student, assignment):
    """Still waiting to be graded."""
    return submit(student, assignment, "solution.py", b"x = 1\n")


@pytest.fixture
def make_report():
    """The public case prints `output`; the hidden one's detail holds HIDDEN-DETAIL."""

    def case(name, hidden, output):
        detail = CaseDetail(output=output)
        return CaseResult(
            name=name, kind="smooth", hidden=hidden, outcome="solved", calls={"f": 9}, detail=detail
        )

    def make_report(score=80.0, seed=7, output="PUBLIC-DETAIL"):
        criterion = CriterionResult(score=score / 100, weight=50)
        return Report(
            task="golden-section",
            seed=seed,
            sandbox="local",
            status="graded",
            score=score,
            criteria={"evaluations": criterion, "method": criterion},
            cases=(case("public-1", False, output), case("hidden-1", True, "HIDDEN-DETAIL")),
        )

    return make_report


@pytest.fixture
def finish(make_report):
    """Give a waiting submission a report without running its code."""

    def finish(submission, score=80.0, **fields):
        run = runs.claim(submission.current_run_id)
        assert runs.finish(run, make_report(score, run.seed, **fields))
        submission.refresh_from_db()
        return submission

    return finish
