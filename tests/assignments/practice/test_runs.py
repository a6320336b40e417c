"""A practice run: what it runs, what it leaves alone, and who may ask for one."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from assignments.grading import runs, tasks
from assignments.grading.models import GradingRun, PracticeRun
from assignments.practice.actions import MOST_UNFINISHED, practise
from assignments.publishing.actions import delete_assignment, edit_assignment
from assignments.publishing.customising import change_tests
from assignments.publishing.lifecycle import make_move
from assignments.scores.reading import standing_of
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from reference.catalogue import get_task
from tests.assignments.api.conftest import api  # noqa: F401

ROUTE = "/api/v1/practice/"


@pytest.fixture
def own(api, student):  # noqa: F811
    return api(student)


@pytest.fixture
def ask(own, assignment):
    return lambda: own.post(ROUTE, {"assignment": assignment.pk, "source": "x = 1"})


def test_files_are_run_on_the_current_public_cases_and_nothing_counts(
    settings, sandbox, own, instructor, student, assignment
):
    settings.OPTGRADE_SANDBOX = sandbox.name
    functions = [
        {"formula": f"(x - {at})^2", "interval": [0, 9], "hidden": hidden}
        for at, hidden in ((2.5, False), (7.319, True))
    ]
    change_tests(instructor, assignment, {"own_functions": functions})
    task, before = get_task(assignment.task_slug), standing_of(assignment, student)
    code = {"lab/main.py": "from search import *\n", "lab/search.py": task.reference_source()}
    files = [SimpleUploadedFile("any.py", text.encode()) for text in code.values()]
    fields = {"assignment": assignment.pk, "file": files, "path": list(code)}

    asked = own.post(ROUTE, fields, format="multipart")
    assert (asked.status_code, asked.data["status"], asked.data["report"]) == (201, "waiting", None)
    tasks.grade_next()

    answer = own.get(f"{ROUTE}{asked.data['id']}/")
    report = answer.data["report"]
    assert (answer.data["status"], answer.data["assignment"]) == ("done", assignment.pk)
    assert (report["score"], report["seed"], report["sandbox"]) == (100, None, sandbox.name)
    assert [case["hidden"] for case in report["cases"]] == [False] * (len(task.public) + 1)
    assert "x - 2.5" in answer.text and "x - 7.319" not in answer.text
    assert standing_of(assignment, student) == before
    assert not Submission.objects.exists() and not GradingRun.objects.exists()
    assert not PracticeRun.objects.get().content


def test_it_goes_on_with_no_attempts_left_and_after_closing(ask, instructor, student, assignment):
    edit_assignment(instructor, assignment, attempt_limit=1)
    submit(student, assignment, "a.py", b"#")
    assert ask().status_code == 201
    edit_assignment(instructor, assignment, closes_at=timezone.now() + timedelta(microseconds=1))
    assert assignment.state == "closed"
    assert ask().status_code == 201


def test_only_staff_practise_on_a_withdrawn_assignment(ask, own, instructor, assignment):
    earlier = ask().data["id"]
    make_move(instructor, assignment, "withdraw")
    assert ask().status_code == 400
    assert own.get(f"{ROUTE}{earlier}/").status_code == 404
    assert practise(instructor, assignment, source="x = 1").state == "waiting"


def test_it_does_not_keep_an_assignment_from_being_deleted(ask, instructor, assignment):
    change_tests(instructor, assignment, {"eps_factor": 10})
    assert ask().status_code == 201
    delete_assignment(instructor, assignment)
    assert not PracticeRun.objects.exists()


@pytest.mark.parametrize("content", [None, b"", b"x = 1\n" * 30_000], ids=["none", "empty", "long"])
def test_bad_input_is_refused_as_for_a_submission(own, assignment, content):
    def refusal(route):
        files = [] if content is None else [SimpleUploadedFile("a.py", content)]
        answer = own.post(route, {"assignment": assignment.pk, "file": files}, format="multipart")
        return answer.status_code, answer.json()

    assert refusal(ROUTE) == refusal("/api/v1/submissions/")
    assert refusal(ROUTE)[0] == 400


def test_the_rate_limit_names_itself_and_spares_submissions(settings, ask, student, assignment):
    settings.OPTGRADE_PRACTICE_PER_MINUTE = settings.OPTGRADE_UPLOADS_PER_MINUTE = 2
    *admitted, refused = (ask() for _ in range(3))
    assert [each.status_code for each in (*admitted, refused)] == [201, 201, 429]
    assert "practice runs in a minute, which is 2. Try again in 1 minute" in refused.data["detail"]
    assert 0 < int(refused["Retry-After"]) <= 60
    assert submit(student, assignment, "a.py", b"#").pk


def test_unfinished_runs_do_not_pile_up(ask, make_report):
    assert {ask().status_code for _ in range(MOST_UNFINISHED)} == {201}
    assert "have not finished" in ask().data["detail"]
    runs.finish(runs.claim_next(), make_report())
    assert ask().status_code == 201


def test_only_staff_read_a_fault_s_own_text(api, student, assistant, assignment):  # noqa: F811
    def fault(user):
        run = practise(user, assignment, source="x = 1")
        runs.fail(runs.claim_next(), "sample cause")
        answer = api(user).get(f"{ROUTE}{run.pk}/").data
        assert (answer["status"], answer["report"]) == ("failed", None)
        return answer["fault"]

    assert fault(assistant) == "sample cause"
    assert fault(student).startswith("The grader failed, through no fault of yours.")
