from datetime import timedelta
from io import BytesIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assignments.accounts.models import User
from assignments.archiving.actions import set_archived
from assignments.deadlines import actions as exceptions
from assignments.grading import runs
from assignments.labs.actions import create_lab
from assignments.labs.marks import give_mark
from assignments.labs.parts import parts_of
from assignments.lti import actions
from assignments.lti.marks import sending
from assignments.lti.models import LtiContext, LtiHint, LtiMark
from assignments.lti.names import named_assignments
from assignments.lti.platforms.actions import edit_platform
from assignments.lti.tending import tend_all
from assignments.publishing.actions import edit_assignment
from assignments.publishing.models import Assignment
from assignments.regrading.actions import regrade_submission, restore_run
from assignments.resits.actions import add_resit
from assignments.submissions.models import Submission
from assignments.teaming.actions import add_member, create_team
from assignments.uploads.labs import hand_in_lab
from grader.operations.backup.restoring import restore
from grader.operations.backup.saving import back_up
from grader.operations.doctor.services import check_services
from tests.assignments.labs.samples import PARTS, RIGHT, variants_of
from tests.assignments.lti.visits import member, refusing_scores, said
from tests.lms import SILENCE, Answer

pytestmark = pytest.mark.slow

HOUR = timedelta(hours=1)


def test_every_change_of_a_tasks_mark_goes_back(
    lms, instructor, assignment, ann, score, make_report, tend
):
    def arrived():
        tend()
        return lms.gradebook("golden-section")["ann"]

    submission = score(ann, 80)
    assert arrived() == (80, 100)
    first, regrade = submission.current_run, regrade_submission(instructor, submission)
    assert arrived() == (80, 100)
    runs.finish(runs.claim(regrade.runs.get().pk), make_report(60))
    assert arrived() == (60, 100)
    restore_run(instructor, first)
    assert arrived() == (80, 100)
    Assignment.objects.update(published_at=timezone.now() - 2 * HOUR)
    edit_assignment(instructor, assignment, due_at=timezone.now() - HOUR, late_penalty_per_day=10)
    assert arrived() == (72, 100)
    edit_assignment(instructor, assignment, late_penalty_per_day=50)
    assert arrived() == (40, 100)
    exceptions.grant_extension(instructor, assignment, ann, due_at=timezone.now() + HOUR)
    assert arrived() == (80, 100)
    exceptions.override_score(instructor, assignment, ann, score=87, comment="Seen")
    assert arrived() == (87, 100)
    edit_assignment(instructor, assignment, points=10)
    assert arrived() == (8.7, 10)
    exceptions.remove_override(instructor, assignment, ann)
    assert arrived() == (8, 10)
    assert lms.items["/term-1/items/golden-section"]["scoreMaximum"] == 10
    assert not LtiHint.objects.exists()


def test_a_labs_numbers_hand_marks_and_teams_go_back(
    lms, context, instructor, course, arrive, tend
):
    made = create_lab(
        instructor,
        course,
        "Lab",
        variants=variants_of("7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1"),
        parts=[PARTS[0], PARTS[4]],
        team_size=3,
        published_at=timezone.now(),
    )
    (name,), (numbers, viva) = named_assignments(course), parts_of(made.lab)
    ann, bob, eve = (arrive(each, name) for each in ("ann", "bob", "eve"))
    team = create_team(instructor, made.lab, members=[ann.pk, bob.pk])
    tend()
    hand_in_lab(ann, made.lab, answers={numbers.pk: RIGHT[1]})
    tend()
    assert lms.gradebook(name) == {"ann": (4, 6), "bob": (4, 6)}
    give_mark(instructor, viva, ann, [1.5])
    tend()
    assert lms.gradebook(name) == {"ann": (5.5, 6), "bob": (5.5, 6)}
    add_member(instructor, team, eve.pk)
    tend()
    assert lms.gradebook(name)["eve"] == (5.5, 6)


def test_a_mark_that_is_gone_is_taken_back_only_if_it_was_sent(
    lms, instructor, assignment, ann, tend
):
    for is_refused in (True, False):
        lms.interfere = refusing_scores(is_refused and Answer(422))
        exceptions.override_score(instructor, assignment, ann, score=50, comment="A slip")
        tend()
        lms.interfere = refusing_scores(None)
        exceptions.remove_override(instructor, assignment, ann)
        tend()
        assert [each.get("scoreGiven") for _, each in lms.scores] == (
            [] if is_refused else [50, None]
        )


def test_a_resit_counts_in_the_first_column_until_it_has_its_own(
    lms, instructor, assignment, ann, score, tend
):
    score(ann, 40)
    score(ann, 90, add_resit(instructor, assignment, [ann.pk]))
    tend()
    assert lms.gradebook("golden-section") == {"ann": (90, 100)}
    lms.column("golden-section.resit")
    tend("columns")
    assert lms.gradebook("golden-section") == {"ann": (40, 100)}
    assert lms.gradebook("golden-section.resit") == {"ann": (90, 100)}


def test_a_draft_sends_nothing_and_a_change_with_no_hint_heals(lms, assignment, ann, score, tend):
    score(ann, 80)
    Assignment.objects.update(published_at=None)
    tend()
    Assignment.objects.update(published_at=timezone.now())
    tend()
    assert lms.scores == []
    assert tend("marks").marks_due_at > timezone.now()
    assert lms.gradebook("golden-section") == {"ann": (80, 100)}


@pytest.mark.parametrize("outage", [SILENCE, Answer(503), Answer(500), Answer(200, b"<html>")])
def test_after_an_outage_every_mark_arrives_and_the_last_one_stands(
    lms, instructor, assignment, ann, arrive, score, tend, outage
):
    bob = arrive("bob")
    score(ann, 10)
    tend()
    lms.interfere = lambda request: outage
    for student, points in ((ann, 50), (bob, 60), (ann, 90)):
        score(student, points)
        tend()
    exceptions.override_score(instructor, assignment, ann, score=10, comment="Copied")
    tend()
    assert LtiMark.objects.filter(state="owed").count() == 2
    lms.interfere = lambda request: None
    lms.tokens.clear()
    tend()
    assert lms.gradebook("golden-section") == {"ann": (10, 100), "bob": (60, 100)}
    assert set(LtiMark.objects.values_list("state", "problem")) == {("sent", "")}


def test_a_platform_that_is_down_is_left_alone_for_longer_each_time(lms, ann, arrive, score, tend):
    score(ann, 10)
    score(arrive("bob"), 20)
    lms.interfere, pauses = refusing_scores(Answer(503)), []
    for _failure in range(8):
        paused_until = tend().paused_until
        pauses.append(paused_until - LtiMark.objects.latest("due_at").owed_since)
    assert pauses[:7] == sorted(pauses[:7]) and pauses[0] < sending.LONGEST_PAUSE <= pauses[7]
    assert paused_until <= timezone.now() + sending.LONGEST_PAUSE
    tend_all()
    assert len(lms.asked("scores")) == 8
    lms.interfere = refusing_scores(Answer(429, None, {"Retry-After": 3000}))
    assert tend().paused_until > timezone.now() + 2 * sending.LONGEST_PAUSE


def test_a_receipt_need_not_be_json_nor_a_token_have_a_life(lms, ann, score, tend):
    answers = {"token": Answer(200, {"access_token": "a", "expires_in": None})}
    answers["scores"] = Answer(200, b"OK")
    lms.interfere = lambda request: answers.get(request.path.rpartition("/")[2])
    score(ann, 10)
    tend()
    assert LtiMark.objects.get().state == "sent"


@pytest.mark.django_db(transaction=True)
def test_a_restored_backup_sends_what_it_owes_but_overwrites_no_later_mark(
    lms, instructor, context, ann, arrive, score, tend, monkeypatch
):
    score(ann, 50)
    score(arrive("bob"), 60)
    lms.interfere = refusing_scores(Answer(503))
    tend()
    back_up(backup := BytesIO())
    monkeypatch.setattr(timezone, "now", lambda now=timezone.now: now() + HOUR)
    lms.interfere = lambda request: b'"bob"' in request.body and Answer(422)
    score(ann, 90)
    tend()
    call_command("flush", interactive=False)
    monkeypatch.setattr(timezone, "now", lambda now=timezone.now: now() + HOUR)
    restore(BytesIO(backup.getvalue()))
    lms.interfere = refusing_scores(None)
    tend()
    assert lms.gradebook("golden-section") == {"ann": (90, 100), "bob": (60, 100)}
    assert LtiMark.objects.get(state="refused").problem == "stale"
    actions.send_again(instructor, context)
    tend()
    assert lms.gradebook("golden-section")["ann"] == (50, 100)


def test_one_marks_fault_holds_up_no_other(lms, ann, arrive, score):
    score(ann, 10)
    score(arrive("bob"), 20)
    lms.interfere = lambda request: b'"ann"' in request.body and Answer(500)
    tend_all()
    tend_all()
    assert lms.gradebook("golden-section") == {"bob": (20, 100)}


def test_a_worker_that_dies_while_sending_loses_nothing(lms, ann, score, tend, monkeypatch):
    def deliver_and_die(service, grade, put=sending.AssignmentsGradesService.put_grade):
        put(service, grade)
        raise KeyboardInterrupt

    score(ann, 10)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sending.AssignmentsGradesService, "put_grade", deliver_and_die)
        tend_all()
    score(ann, 20)
    tend_all()
    assert len(lms.asked("scores")) == 1
    LtiContext.objects.update(held_until=timezone.now())
    tend()
    assert [each["scoreGiven"] for _path, each in lms.scores] == [10, 20]


def test_staff_see_what_was_refused_and_send_it_again(
    lms, course, ann, assistant, score, tend, client, api
):
    lms.interfere = refusing_scores(Answer(422, b"<p>This assignment is still\0 unpublished</p>"))
    score(ann, 80)
    tend()
    client.force_login(assistant)
    page = said(client.get(f"/courses/{course.pk}/platform/"))
    assert "refused it. " in page and "HTTP 422: This assignment is still unpublished" in page
    url = f"/api/v1/courses/{course.pk}/lti/marks/"
    (mark,) = api(assistant).get(url, {"state": "refused"}).json()["results"]
    assert (mark["student"], mark["score"], mark["problem"]) == (ann.pk, 80, "refused")
    assert [each.status for each in check_services() if each.name == "lti"] == ["warning"]
    lms.interfere = refusing_scores(None)
    for body, count in (({}, 1), ({}, 0), ({"everything": True}, 1)):
        assert api(assistant).post(url, body).json() == {"count": count}
        tend()
    assert len(lms.scores) == 2


def test_the_metrics_count_what_is_owed(settings, lms, ann, score, tend, client):
    settings.OPTGRADE_METRICS_TOKEN, lms.interfere = "token", refusing_scores(Answer(503))
    score(ann, 80)
    tend()
    text = said(client.get("/metrics", headers={"Authorization": "Bearer token"}))
    assert "optgrade_lti_marks_owed 1.0" in text and "optgrade_lti_marks_refused 0.0" in text


def test_marks_wait_for_a_platform_and_leave_an_archive(
    lms, instructor, platform, course, ann, score, tend
):
    edit_platform(instructor, platform, enabled=False)
    score(ann, 80)
    tend("roster", "columns")
    assert LtiMark.objects.get().state == "owed" and not lms.asked("token")
    set_archived(instructor, course, True)
    edit_platform(instructor, platform, enabled=True)
    tend()
    assert lms.gradebook("golden-section") == {"ann": (80, 100)} and not lms.asked("members")


def test_an_unlinked_course_notes_nothing(context, instructor, ann, score):
    actions.unlink(instructor, context)
    score(ann, 80)
    assert not LtiHint.objects.exists() and Submission.objects.count() == 1


def test_queries_do_not_grow_with_the_class(
    lms, instructor, course, assignment, ann, tend, client, api
):
    client.force_login(instructor)
    staff, lms.interfere = api(instructor), refusing_scores(Answer(503))

    def counts(size):
        lms.members = [member("ann"), *(member(f"s{number}") for number in range(size))]
        with CaptureQueriesContext(connection) as reading:
            tend("roster")
        found = [len(reading)]
        for student in User.objects.filter(enrolments__role="student", overrides=None):
            assignment.overrides.create(student=student, score=50)
        for step in (
            lambda: tend("marks"),
            *(
                lambda to=to: client.get(f"/courses/{course.pk}/platform/{to}")
                for to in ("", "people/")
            ),
            *(
                lambda to=to: staff.get(f"/api/v1/courses/{course.pk}/lti/{to}")
                for to in ("", "marks/", "members/")
            ),
        ):
            with CaptureQueriesContext(connection) as queries:
                step()
            found.append(len(queries))
        return found

    counts(1)
    assert counts(3) == counts(20)
