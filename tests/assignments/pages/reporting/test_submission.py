from datetime import timedelta
from typing import get_args

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from assignments.grading import runs
from assignments.templatetags.reporting import OUTCOMES
from worker.report import Outcome

DETAILS = ("description", "argument", "expected", "returned", "error", "file", "source", "output")
BOTH_ROUTES = pytest.mark.parametrize("route", ["submission", "submission-progress"])


@pytest.fixture
def read(site, visit):
    def words(submission, route="submission", user=site.student):
        return " ".join(strip_tags(visit(user, reverse(route, args=[submission.pk])).text).split())

    return words


def test_the_report_opens_with_the_score_and_the_first_finding(graded, full_report, read):
    text = read(graded(full_report()))
    parts = [
        "60 / 100",
        "1 of 2 cases solved",
        "Fix this first First: public newton.py, line 7",
        "Convergence 0 / 40",
        "Measured Theory Reference Order 1 2 1.97",
        "Other findings Second finding",
        "Case 2 Hidden",
        "Exception exception 26 / 7",
        "Sandbox: docker",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


@BOTH_ROUTES
def test_only_staff_see_inside_hidden_cases(site, graded, full_report, read, visit, route):
    report = full_report()
    submission = graded(report)
    source = visit(site.student, reverse(route, args=[submission.pk])).text
    assert "secret" not in source
    assert str(report.seed) not in source
    for_student, for_staff = read(submission, route), read(submission, route, site.assistant)
    for detail in DETAILS:
        assert f"public-{detail}" in for_student
        assert f"secret-{detail}" in for_staff


def test_a_cap_is_pointed_out(graded, full_report, read):
    assert "capped" in read(graded(full_report(score=50)))
    assert "capped" not in read(graded(full_report(score=60)))


def test_a_rejected_file_says_that_nothing_ran(graded, full_report, read):
    text = read(graded(full_report(status="rejected", score=0, cases=())))
    assert "could not be loaded" in text
    assert "Criteria" not in text


@BOTH_ROUTES
def test_our_fault_is_not_counted_and_its_cause_stays_inside(waiting, read, route):
    runs.fail(runs.claim(waiting.current_run_id), "internal detail")
    text = read(waiting, route)
    assert "The fault is ours" in text
    assert "not counted" in text
    assert "internal detail" not in text


def test_polling_starts_quick_slows_down_and_stops(site, waiting, visit, full_report, monkeypatch):
    def poll(seconds):
        now = waiting.submitted_at + timedelta(seconds=seconds)
        monkeypatch.setattr("django.utils.timezone.now", lambda: now)
        return visit(site.student, reverse("submission-progress", args=[waiting.pk]))

    assert "every 200ms" in poll(0).text
    assert "every 5000ms" in poll(600).text
    runs.finish(runs.claim(waiting.current_run_id), full_report())
    response = poll(601)
    assert response["HX-Retarget"] == "#result"
    assert "hx-get" not in response.text


def test_every_outcome_has_words():
    assert set(OUTCOMES) == set(get_args(Outcome))
