"""When a final is held, on which uploads, and what becomes of the marks."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from io import BytesIO
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from assignments.archiving.actions import set_archived
from assignments.contests.actions import change_rules
from assignments.contests.models import Final, Finalist
from assignments.courses.actions import enrol
from assignments.deadlines.actions import grant_extension, override_score
from assignments.deadlines.groups import set_group_deadlines
from assignments.grading import runs
from assignments.grading.models import GradingRun
from assignments.grading.seeds import contest_seed, own_final_seed
from assignments.grading.sweep import sweep
from assignments.leaderboard.finals import hold_finals, start_final
from assignments.leaderboard.ranking import board_for
from assignments.notices.permissions import unread_notices
from assignments.publishing.actions import edit_assignment
from assignments.publishing.lifecycle import make_move
from assignments.regrading.actions import (
    regrade_assignment,
    regrade_failed,
    restore_run,
    undo_regrade,
)
from assignments.reporting.counting import gradebook_entry
from assignments.resits.actions import add_resit
from assignments.scores.reading import standing_of
from assignments.uploads.actions import submit
from grader.operations.backup.restoring import restore
from grader.operations.backup.saving import back_up
from tests.assignments.contests.samples import enter, finish_all, in_hours, report_with


def mark(contest, student):
    contest.refresh_from_db()
    standing = standing_of(contest, student)
    return standing.score, "provisional" if standing.provisional else "final"


def swept(digits=3):
    """The runs that a sweep queues, each finished with these digits."""
    sweep()
    return finish_all(digits)


@pytest.fixture
def finalist(contest, student, wait):
    """It had 9 digits, another upload 8, and the final gave it 3."""
    best, _second = enter(student, contest, 9), enter(student, contest, 8)
    wait(2)
    swept()
    best.refresh_from_db()
    return best


def test_the_counted_upload_is_run_once_after_the_deadline(contest, student, instructor, wait):
    best, second = enter(student, contest, 9), enter(student, contest, 8)
    enter(instructor, contest, 10)
    assert not swept() and mark(contest, student) == (90, "provisional")
    wait(2)
    [run] = swept()
    assert (run.submission, run.background) == (best, True)
    assert run.seed != contest_seed(contest)
    assert mark(contest, student) == (30, "final")
    wait(1)
    assert not swept() and not swept()
    best.refresh_from_db()
    second.refresh_from_db()
    assert "is final" in gradebook_entry(student, best).message
    assert "Another upload is in the final" in gradebook_entry(student, second).message


def test_the_last_upload_is_entered_where_that_counts(contest, student, instructor, wait):
    edit_assignment(instructor, contest, counted="last")
    _best, last = enter(student, contest, 9), enter(student, contest, 2)
    wait(2)
    assert [run.submission for run in swept()] == [last]


def test_an_upload_that_is_not_graded_yet_is_waited_for(contest, student, wait):
    enter(student, contest, 4)
    running = runs.claim(submit(student, contest, "b.py", b"x = 0").current_run_id)
    wait(2)
    assert not swept()
    runs.finish(running, report_with(9))
    assert [run.submission for run in swept()] == [running.submission]


@pytest.mark.parametrize("way", ["extension", "group", "closing"])
def test_it_waits_for_the_last_student(contest, instructor, student, other_student, wait, way):
    if way == "extension":
        grant_extension(instructor, contest, other_student, due_at=in_hours(25))
    elif way == "group":
        enrol(instructor, contest.course, other_student.email, group="B")
        set_group_deadlines(instructor, contest.course, "B", days=1)
    else:
        edit_assignment(instructor, contest, closes_at=in_hours(25))
    enter(student, contest, 9)
    wait(24)
    enter(other_student, contest, 7)
    assert not swept()
    wait(2)
    first, second = swept()
    assert first.seed == second.seed


def test_with_no_deadline_staff_start_it_and_that_closes_it(contest, instructor, student, wait):
    edit_assignment(instructor, contest, due_at=None)
    with pytest.raises(ValidationError, match="Nobody has entered"):
        start_final(instructor, contest)
    enter(student, contest, 9)
    wait(999)
    assert not swept()
    start_final(instructor, contest)
    assert mark(contest, student) == (90, "provisional")
    with pytest.raises(ValidationError, match="still under way"):
        start_final(instructor, contest)
    assert len(swept()) == 1 and mark(contest, student) == (30, "final")
    assert contest.state == "closed"


def test_an_extension_outlasts_a_final_that_staff_start(contest, instructor, student, wait):
    grant_extension(instructor, contest, student, due_at=in_hours(5))
    enter(student, contest, 4)
    final = start_final(instructor, contest)
    assert not swept()
    better = enter(student, contest, 6)
    wait(6)
    assert [(run.submission, run.seed) for run in swept()] == [(better, final.seed)]


def test_a_repeat_draws_new_problems_and_chooses_by_the_visible_ones(contest, instructor, finalist):
    start_final(instructor, contest)
    [run] = finish_all(5)
    assert run.submission == finalist and mark(contest, finalist.author) == (50, "final")
    assert len(set(finalist.runs.values_list("seed", flat=True))) == 3


def test_late_work_joins_with_its_penalty_but_replaces_no_entry(
    contest, instructor, student, other_student, finalist
):
    edit_assignment(instructor, contest, late_penalty_per_day=10)
    enter(student, contest, 10)
    late = enter(other_student, contest, 9)
    [run] = swept(5)
    assert (run.submission, run.seed) == (late, finalist.current_run.seed)
    assert [mark(contest, x) for x in (student, other_student)] == [(30, "final"), (45, "final")]
    make_move(instructor, contest, "close")
    assert not swept() and mark(contest, student) == (30, "final")


def test_a_later_deadline_reopens_it_for_all(contest, instructor, student, finalist, wait):
    fresh, told = finalist.current_run, []

    def listen(submission, **_):
        told.append(submission.pk)

    runs.grade_stored.connect(listen)
    edit_assignment(instructor, contest, due_at=in_hours(3))
    assert board_for(student, contest).provisional
    assert not swept() and mark(contest, student) == (90, "provisional") and told == [finalist.pk]
    with pytest.raises(ValidationError, match="no longer counts"):
        restore_run(instructor, fresh)
    wait(4)
    [run] = swept(6)
    assert run.seed not in (fresh.seed, contest_seed(contest))
    assert mark(contest, student) == (60, "final")


def test_a_later_extension_reopens_it_for_one(contest, instructor, student, finalist, wait):
    grant_extension(instructor, contest, student, due_at=in_hours(3))
    assert not swept() and mark(contest, student) == (30, "final")
    better = enter(student, contest, 10)
    assert not swept() and mark(contest, student) == (100, "provisional")
    wait(4)
    [run] = swept(6)
    assert run.submission == better and mark(contest, student) == (60, "final")
    assert run.seed not in (finalist.current_run.seed, contest_seed(contest))


@pytest.fixture
def rejoin(contest, instructor, wait):
    def rejoin(student, digits):
        """Gives more time for an upload with these digits, and returns the run in the final."""
        grant_extension(instructor, contest, student, due_at=in_hours(1))
        enter(student, contest, digits)
        wait(2)
        [run] = swept(6)
        return run

    return rejoin


def test_no_new_upload_meets_problems_that_its_author_has_met(
    contest, student, other_student, finalist, rejoin
):
    first = finalist.current_run
    assert rejoin(other_student, 5).seed == first.seed, "who had no result to tune to"
    redrawn = [rejoin(student, 9.5), rejoin(student, 10), rejoin(other_student, 10)]
    assert len({contest_seed(contest), first.seed, *(run.seed for run in redrawn)}) == 5


def test_a_sweep_needs_none_of_the_sites_secret(contest, student, wait, settings):
    enter(student, contest, 3)
    best = enter(student, contest, 5)
    wait(2)
    settings.OPTGRADE_SEED_SECRET = "a sweeper's throwaway"
    [run] = swept(6)
    assert (run.submission, run.seed) == (best, Final.objects.get().seed)


def test_problems_of_one_s_own_are_the_same_in_every_sweeper(settings):
    first = own_final_seed(1, 2, 1)
    settings.OPTGRADE_SEED_SECRET = "a sweeper's throwaway"
    assert own_final_seed(1, 2, 1) == first != own_final_seed(3, 2, 1)


def test_a_result_on_problems_of_one_s_own_is_told(student, finalist, rejoin):
    own = rejoin(student, 10)
    assert unread_notices(student).filter(page=own.submission.get_absolute_url()).count() == 1


def test_an_upload_that_counts_again_meets_the_problems_that_it_met(student, finalist, rejoin):
    again = rejoin(student, 1)
    assert (again.submission, again.seed) == (finalist, finalist.current_run.seed)
    own = rejoin(student, 10)
    again = rejoin(student, 2)
    assert (again.submission, again.seed) == (own.submission, own.seed)


def test_an_upload_made_before_the_extension_is_not_run_on_what_was_seen(
    contest, student, finalist, rejoin
):
    tuned = enter(student, contest, 10)
    run = rejoin(student, 1)
    assert run.submission == tuned and run.seed != finalist.current_run.seed


def test_problems_of_one_s_own_hold_until_the_final_is_repeated(
    client, contest, instructor, student, other_student, finalist, rejoin
):
    enter(other_student, contest, 5)
    swept(4)
    own = rejoin(student, 10)
    board = board_for(student, contest)
    assert (board.own.rank, board.entrants, board.redrawn, board.provisional) == (1, 2, 1, False)
    client.force_login(student)
    page = client.get(reverse("leaderboard", args=[contest.pk]))
    assert "fresh problems of their own: 1." in page.text
    regrade_assignment(instructor, contest)
    assert [x.seed for x in finish_all(7) if x.submission == own.submission] == [own.seed]
    assert mark(contest, student) == (70, "final")
    own.refresh_from_db()
    restore_run(instructor, own)
    assert mark(contest, student) == (60, "final")

    grant_extension(instructor, contest, student, due_at=in_hours(1))
    assert "Uploading gives up your result" in client.get(contest.get_absolute_url()).text
    enter(student, contest, 1)
    own = GradingRun.objects.get(pk=own.pk)
    with pytest.raises(ValidationError, match="no longer counts"):
        restore_run(instructor, own)
    grant_extension(instructor, contest, student, due_at=timezone.now())
    final = start_final(instructor, contest)
    assert [run.seed for run in finish_all(5)] == [final.seed] * 2
    assert board_for(student, contest).redrawn == 0


def test_a_resit_has_other_problems_before_its_final_and_in_it(
    contest, instructor, student, finalist, wait
):
    resit = add_resit(instructor, contest, [student.pk], due_at=in_hours(1))
    again = enter(student, resit, 10)
    wait(2)
    swept()
    assert len({run.seed for each in (finalist, again) for run in each.runs.all()}) == 4


def test_nothing_falls_back_to_the_visible_problems(contest, instructor, student, finalist):
    fresh = finalist.current_run
    regrade = regrade_assignment(instructor, contest)
    seeds = {run.submission == finalist: run.seed for run in finish_all(4)}
    assert seeds == {True: fresh.seed, False: contest_seed(contest)}
    undo_regrade(instructor, regrade)
    with pytest.raises(ValidationError, match="is in the final"):
        restore_run(instructor, fresh.replaces)
    assert mark(contest, student) == (30, "final")
    override_score(instructor, contest, student, score=77, comment="Seen")
    assert mark(contest, student) == (77, "final")
    assert board_for(student, contest).own.score == 30


def test_a_failed_run_of_the_final_is_regraded_on_its_problems(contest, instructor, student, wait):
    enter(student, contest, 9)
    wait(2)
    sweep()
    with pytest.raises(ValidationError, match="under way"):
        regrade_assignment(instructor, contest)
    runs.fail(lost := runs.claim_next(), "ours")
    assert (
        mark(contest, student) == (90, "provisional") and board_for(student, contest).waiting == 1
    )
    regrade_failed(instructor, contest)
    assert [run.seed for run in finish_all(3)] == [lost.seed]
    assert mark(contest, student) == (30, "final")


def test_a_last_upload_that_we_failed_to_grade_is_waited_for(contest, instructor, student, wait):
    enter(student, contest, 4)
    lost = submit(student, contest, "b.py", b"x = 0")
    runs.fail(runs.claim_next(), "ours")
    wait(2)
    assert not swept() and mark(contest, student) == (40, "provisional")
    regrade_failed(instructor, contest)
    finish_all(9)
    assert [run.submission for run in swept(8)] == [lost]
    assert mark(contest, student) == (80, "final")


def test_a_score_under_earlier_rules_does_not_choose_the_entry(contest, instructor, student, wait):
    old = enter(student, contest, 9)
    contest, warnings = change_rules(instructor, contest, oracles=["f", "grad", "hess"])
    assert "must now take (f, grad, hess, x0, budget)" in warnings[0]
    new = enter(student, contest, 7)
    wait(2)
    assert [(run.submission, run.seed) for run in swept(0)] == [(old, contest_seed(contest))]
    assert [run.submission for run in swept(6)] == [new]
    assert mark(contest, student) == (60, "final")


def test_an_upload_that_a_final_overtakes_is_refused(contest, instructor, student):
    enter(student, contest, 4)
    start_final(instructor, contest)
    assert contest.closes_at is None, "as the upload's request read it"
    with pytest.raises(ValidationError, match="closed on"):
        submit(student, contest, "b.py", b"x = 0")


def test_a_student_is_told_of_each_final_s_result_once(contest, instructor, student, finalist):
    [notice] = unread_notices(student)
    assert notice.message == "Your result in the final of “Contest” is in."
    assert notice.link == finalist.get_absolute_url()
    regrade_assignment(instructor, contest)
    finish_all(4)
    start_final(instructor, contest)
    assert unread_notices(student).count() == 1
    finish_all(5)
    assert unread_notices(student).count() == 2


def test_an_archived_course_holds_no_final(contest, instructor, student, wait):
    enter(student, contest, 9)
    set_archived(instructor, contest.course, True)
    wait(2)
    assert not swept()


def test_a_final_that_is_over_costs_a_sweep_one_query(finalist, django_assert_num_queries):
    with django_assert_num_queries(1):
        hold_finals()


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_sweeps_at_once_hold_one_final_and_a_backup_keeps_it(contest, student, other_student, wait):
    for each in (student, other_student):
        enter(each, contest, 9)
    wait(2)
    calls = [*[hold_finals] * 4, partial(submit, student, contest, "late.py", b"x = 0")]
    start = Barrier(len(calls), timeout=30)

    def attempt(call):
        try:
            start.wait()
            call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        list(pool.map(attempt, calls))
    finish_all(3)
    swept()
    final = Final.objects.get()
    assert (
        Finalist.objects.count() == contest.submissions.filter(runs__seed=final.seed).count() == 2
    )
    before = board_for(student, contest)
    back_up(stream := BytesIO())
    call_command("flush", interactive=False)
    restore(BytesIO(stream.getvalue()))
    assert board_for(student, contest) == before and not before.provisional
    assert not swept()
