"""A student who carries what earlier uploads revealed into the next one gains nothing.

This student is given more than any report shows: every hidden case of each earlier attempt, whole.
"""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assignments.grading import seeds, tasks
from assignments.grading.models import GradingRun
from assignments.publishing.actions import publish_task
from assignments.regrading.actions import regrade_submission
from assignments.uploads import actions
from reference.catalogue import get_task
from worker.running.variant import hidden_trials

pytestmark = pytest.mark.slow

UPLOADS = 10
GOLDEN = """
def golden_section(f, a, b, eps):
    x = {memory}.get((a, b), a + 0.3 * (b - a))
    f(max(a, x - eps)), f(x), f(min(b, x + eps))
    return x
"""
# The case's number is on the guest's stack, for code that looks. The load is number 1.
LABELS = """
import sys
def stationary_point(g, H):
    frame = sys._getframe()
    while "case" not in frame.f_locals:
        frame = frame.f_back
    memory = {memory}
    return memory.get(str(H.tolist())) or memory.get(frame.f_locals["case"].number, "minimum")
"""


@pytest.fixture
def upload(api, student, local_sandbox, settings):
    settings.OPTGRADE_SANDBOX = "local"
    settings.OPTGRADE_SEED_SECRET = "a sample secret"
    client = api(student)

    def upload(assignment, source, name="solution.py"):
        form = {"assignment": assignment.pk, "file": SimpleUploadedFile(name, source.encode())}
        sent = client.post("/api/v1/submissions/", form, format="multipart").json()
        tasks.grade_next()
        report = client.get(f"/api/v1/submissions/{sent['id']}/").json()["current_run"]["report"]
        return report, GradingRun.objects.get(submission=sent["id"])

    return upload


def remembered(task, seed):
    cases = [trial.case for trial in hidden_trials(task, seed)]
    if task.slug == "golden-section":
        return {(c.arguments["a"], c.arguments["b"]): float(c.problem.minimiser) for c in cases}
    by_place = dict(enumerate((case.expected for case in cases), start=2 + len(task.public)))
    return by_place | {str(case.arguments["H"].tolist()): case.expected for case in cases}


def shares_solved(upload, assignment, source, uploads):
    task, memory, shares = get_task(assignment.task_slug), {}, []
    for _ in range(uploads):
        report, run = upload(assignment, source.format(memory=memory))
        outcomes = [case["outcome"] for case in report["cases"] if case["hidden"]]
        shares.append(outcomes.count("solved") / len(outcomes))
        memory |= remembered(task, run.seed)
    return shares


# Blind guessing: no interval's minimiser, and about one label in four.
PLAYS = [("golden-section", GOLDEN, 0.0), ("stationary-point", LABELS, 0.35)]
each_play = pytest.mark.parametrize(("slug", "source", "chance"), PLAYS, ids=["interval", "labels"])


@each_play
def test_ten_uploads_gain_nothing(upload, instructor, course, slug, source, chance):
    shares = shares_solved(upload, publish_task(instructor, course, slug), source, UPLOADS)
    assert sum(shares) / UPLOADS <= chance
    assert max(shares) <= 2 * chance


@each_play
def test_the_same_play_wins_if_the_cases_stay(
    upload, instructor, course, monkeypatch, slug, source, chance
):
    monkeypatch.setattr(actions, "hidden_seed", lambda *given: seeds.hidden_seed(*given[:2]))
    assert shares_solved(upload, publish_task(instructor, course, slug), source, 2)[1] > 0.9


def test_the_same_file_and_a_regrade_repeat_and_another_name_does_not(
    upload, instructor, assignment
):
    source = GOLDEN.format(memory={})
    (first, run), (second, again) = upload(assignment, source), upload(assignment, source)
    assert (run.seed, first["cases"]) == (again.seed, second["cases"])
    regrade_submission(instructor, run.submission)
    assert {each.seed for each in run.submission.runs.all()} == {run.seed}
    assert upload(assignment, source, "answers_1_2_3.py")[1].seed != run.seed
