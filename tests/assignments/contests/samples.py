"""A small contest, and results in it that no code has run for."""

from datetime import timedelta

from django.utils import timezone

from assignments.grading import runs
from assignments.uploads.actions import submit
from worker.report import BaselineResult, ContestResult, Profile, Report

SMALL = {"families": ["convex"], "problems": 2, "digits": 10, "baselines": {"dfp": 0}, "budget": 12}


def in_hours(hours):
    return timezone.now() + timedelta(hours=hours)


def report_with(digits):
    """Each digit is worth 10 points, and the baseline has 5."""
    profiles = (Profile(digits=1, costs=(3, 6)),)
    baseline = BaselineResult(task="dfp", marks=0, digits=5, profiles=profiles)
    result = ContestResult(
        digits=digits,
        profiles=profiles,
        most_digits=10,
        budget=12,
        problems=2,
        baselines=[baseline],
    )
    common = {"task": "contest-1", "seed": None, "sandbox": "local", "criteria": {}}
    return Report(status="graded", score=10 * digits, contest=result, **common)


def enter(student, contest, digits):
    submission = submit(student, contest, "entry.py", f"x = {digits}".encode())
    runs.finish(runs.claim(submission.current_run_id), report_with(digits))
    return submission


def finish_all(digits):
    """Give every waiting run these digits, and return the runs."""
    finished = list(iter(runs.claim_next, None))
    for run in finished:
        runs.finish(run, report_with(digits))
    return finished
