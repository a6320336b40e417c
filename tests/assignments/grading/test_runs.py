from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from assignments.grading import runs
from assignments.grading.models import GradingRun, RunOverwrite
from assignments.grading.reports import report_for


@pytest.mark.django_db(transaction=True)
def test_one_of_many_racing_workers_gets_the_run(submission):
    start = Barrier(6)

    def race(_):
        try:
            connection.ensure_connection()
            start.wait()
            return runs.claim(submission.current_run_id)
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        assert len([run for run in pool.map(race, range(6)) if run]) == 1


def test_lapsed_claim_cannot_finish_or_fail(submission, make_report):
    lapsed = runs.claim(submission.current_run_id)
    runs.retry(lapsed, "no answer", pause=False)
    held = runs.claim(submission.current_run_id)
    assert not runs.finish(lapsed, make_report(10))
    assert not runs.fail(lapsed, "late")
    assert runs.finish(held, make_report(90))
    assert not runs.finish(held, make_report(20))
    assert GradingRun.objects.get().score == 90


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda run: run.save(),
        lambda run: GradingRun.objects.update(score=1),
        lambda run: run.submission.runs.update(score=1),
    ],
)
def test_finished_run_is_never_overwritten(submission, finish, rewrite):
    run = finish(submission, 80).current_run
    run.score = 1
    with pytest.raises(RunOverwrite):
        rewrite(run)
    assert GradingRun.objects.get().score == 80


def test_later_run_becomes_current_only_with_a_report(submission, finish, make_report):
    first = finish(submission, 80).current_run
    failed, later = (submission.runs.create(seed=first.seed) for _ in range(2))
    runs.fail(runs.claim(failed.pk), "no\0engine")
    submission.refresh_from_db()
    assert submission.current_run == first
    runs.finish(runs.claim(later.pk), make_report(95))
    submission.refresh_from_db()
    assert submission.current_run == later
    assert [run.score for run in submission.runs.all()] == [95, None, 80]


def test_report_comes_back_as_it_went_in(instructor, submission, finish, make_report):
    run = finish(submission, output="шаг\0").current_run
    report = report_for(instructor, run)
    assert report == make_report(seed=run.seed, output="шаг\0")
    assert list(report.criteria) == ["evaluations", "method"]


def test_report_is_for_its_author_and_staff(other_student, outsider, submission, finish):
    run = finish(submission).current_run
    for viewer in (other_student, outsider):
        with pytest.raises(PermissionDenied):
            report_for(viewer, run)
