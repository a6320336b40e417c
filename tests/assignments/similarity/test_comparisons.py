"""Staff ask, a worker compares behind the uploads, and the pages show the pairs."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from rest_framework.test import APIClient

from assignments.grading import queue
from assignments.grading.models import RunState
from assignments.grading.sweep import sweep
from assignments.similarity import jobs, tasks
from assignments.similarity.actions import start_comparison
from assignments.similarity.models import Comparison
from assignments.uploads.actions import submit
from tests.graded import example

ORIGINAL = """
def golden_section(f, a, b, eps):
    # <script>alert("ratio")</script> keeps the books
    shrink = 2 / (1 + 5 ** 0.5)
    known = {}
    for turn in range(777):
        inner = [b - shrink * (b - a), a + shrink * (b - a)]
        heights = [known.setdefault(round(t, 13), f(t)) for t in inner]
        a, b = (a, inner[1]) if heights[0] < heights[1] else (inner[0], b)
        if abs(b - a) / eps < 0.875:
            return sum(inner) / len(inner)
"""
COPY = ORIGINAL.replace("inner", "pts").replace("heights", "ys").replace("shrink", "q")


@pytest.fixture
def handed_in(join, assignment, finish):
    sources = (ORIGINAL, COPY, example("golden-section", "honest_textbook"), "def broken(:\n")
    made = [
        submit(join(f"sample{k}"), assignment, "solution.py", source.encode())
        for k, source in enumerate(sources)
    ]
    for submission in made:
        finish(submission)
    return made


@pytest.fixture
def sent(monkeypatch):
    names = []
    monkeypatch.setattr(queue.current_app, "send_task", lambda name, **_: names.append(name))
    return names


def state():
    return Comparison.objects.get().state


def test_the_api_lists_the_copy_and_the_shipped_example(instructor, assignment, handed_in):
    client = APIClient()
    client.force_authenticate(instructor)
    asked = client.post("/api/v1/comparisons/", {"assignment": assignment.pk}).json()
    route = f"/api/v1/comparisons/{asked['id']}/"
    assert (asked["state"], client.get(route).json()["result"]) == ("waiting", None)
    tasks.compare_next()
    result = client.get(route).json()["result"]
    original, copy, shipped, broken = (each.pk for each in handed_in)
    top = {
        (p["a"]["submission"], p["b"]["submission"] or p["b"]["shipped"])
        for p in result["pairs"][:2]
    }
    assert top == {(original, copy), (shipped, "honest_textbook")}
    assert (result["compared"], result["unread"]) == (3, [broken])
    assert 0 < result["honest_highest"] < result["pairs"][1]["score"]


def test_the_pages_show_both_sources_as_text(client, instructor, assignment, handed_in):
    client.force_login(instructor)
    page = f"/assignments/{assignment.pk}/similar/"
    assert "go first" in client.post(page, follow=True).text
    tasks.compare_next()
    listing = client.get(page)
    assert "never a verdict" in listing.text
    pair = next(each for each in listing.context["page"] if each.b.submission)
    shown = client.get(f"/comparisons/{Comparison.objects.get().pk}/pairs/{pair.rank}/").text
    assert shown.count("line match") >= 10
    assert shown.count("&lt;script&gt;") == 2
    assert "<script>alert" not in shown


def test_it_waits_for_uploads_and_a_sweep_then_calls_for_it(
    instructor, student, assignment, handed_in, finish, sent
):
    start_comparison(instructor, assignment)
    waiting = submit(student, assignment, "solution.py", b"x = 1\n")
    tasks.compare_next()
    sweep()
    assert (state(), sent) == (RunState.WAITING, [queue.GRADE_TASK])
    finish(waiting)
    sweep()
    assert sent[-1] == jobs.COMPARE_TASK


def test_a_dead_workers_comparison_is_taken_over_and_its_late_result_refused(
    instructor, assignment, handed_in
):
    start_comparison(instructor, assignment)
    dead = jobs.claim_next()
    assert jobs.claim_next() is None
    Comparison.objects.update(held_until=timezone.now() - timedelta(seconds=1))
    tasks.compare_next()
    jobs.finish(dead, "late")
    assert (state(), Comparison.objects.get().result_json[0]) == (RunState.DONE, "{")


def test_a_fault_is_tried_again_and_then_shown(
    monkeypatch, client, instructor, assignment, handed_in
):
    monkeypatch.setattr(tasks, "compare", lambda *_: 1 / 0)
    start_comparison(instructor, assignment)
    for _ in range(jobs.MOST_CLAIMS):
        tasks.compare_next()
        assert state() == RunState.WAITING
    tasks.compare_next()
    client.force_login(instructor)
    assert "fault of ours" in client.get(f"/assignments/{assignment.pk}/similar/").text


def test_one_under_way_is_not_doubled_and_an_empty_class_is_refused(
    instructor, assignment, student
):
    with pytest.raises(ValidationError, match="No student"):
        start_comparison(instructor, assignment)
    submit(student, assignment, "solution.py", b"x = 1\n")
    assert start_comparison(instructor, assignment) == start_comparison(instructor, assignment)
