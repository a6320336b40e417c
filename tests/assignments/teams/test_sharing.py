from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assignments.comments.actions import start_thread
from assignments.courses.actions import enrol, unenrol
from assignments.courses.models import Role
from assignments.dashboard import attention
from assignments.dashboard.headline import headline_of
from assignments.dashboard.scope import latest_graded
from assignments.dashboard.submissions import find_submissions
from assignments.deadlines.actions import grant_extension, override_score
from assignments.deadlines.groups import set_group_deadlines
from assignments.labs.dealing import assign_variants, deal_variants, holders, variant_of
from assignments.labs.marks import give_mark
from assignments.publishing.actions import edit_assignment
from assignments.scores.reading import grade_of, standing_of, upload_grades
from assignments.similarity import tasks
from assignments.similarity.actions import start_comparison
from assignments.similarity.reading import found_by
from assignments.submissions.permissions import visible_lab_uploads
from assignments.teaming import actions
from assignments.teams.reading import teammates_of
from reference.catalogue import get_task
from tests.assignments.labs.samples import RIGHT

DAY = timedelta(days=1)


@pytest.fixture
def results(lab):
    """Each person's score and attempts used."""

    def results(*people):
        standings = [standing_of(lab.assignment, each) for each in people]
        return [(each.score, each.attempts) for each in standings]

    return results


def test_attempts_work_and_mark_are_shared(
    instructor, lab, team, student, mate, third, send, grade, results
):
    edit_assignment(instructor, lab.assignment, attempt_limit=2)
    assert [variant_of(lab, each) for each in (student, mate, third)] == [1, 1, 3]
    send(mate, typed=RIGHT[1], pdf=b"%PDF")
    second = grade(send(student, "x = 1"), 100, 100)
    assert second.attachments.exists()
    assert results(student, mate, third) == [(70, 2), (70, 2), (None, 0)]
    with pytest.raises(ValidationError, match="limit of 2"):
        send(mate, "x = 2")
    grant_extension(instructor, lab.assignment, student, extra_attempts=1)
    assert send(mate, "x = 2").team == team


def test_hand_marks_and_overrides(instructor, lab, parts, team, student, mate, third, results):
    assert give_mark(instructor, parts.report, mate, [3, 1]).student == mate
    give_mark(instructor, parts.defence, mate, [2], whole_team=False)
    actions.add_member(instructor, team, third.pk)
    assert results(student, mate, third) == [(20, 0), (30, 0), (20, 0)]
    override_score(instructor, lab.assignment, student, 5, "Absent")
    assert results(student, mate, third) == [(5, 0), (30, 0), (20, 0)]


def test_a_teammate_sees_and_hears_everything(
    api, client, instructor, team, student, mate, third, send, grade
):
    first = grade(send(student, "x = 1", pdf=b"%PDF"), 50, 50)
    own = grade(send(mate, "x = 2"), 60, 60).submissions.first()
    theirs = first.submissions.get(assignment=own.assignment)
    comment = start_thread(instructor, theirs, "Look")
    for path in (
        *(f"lab-uploads/{first.pk}", f"lab-attachments/{first.attachments.get().pk}"),
        *(f"submissions/{theirs.pk}", f"submissions/{theirs.pk}/compare/{own.pk}"),
        f"comments/{comment.pk}",
    ):
        statuses = [api(each).get(f"/api/v1/{path}/").status_code for each in (mate, third)]
        assert statuses == [200, 404], path
    client.force_login(mate)
    assert client.get(f"/submissions/{theirs.pk}/compare/").context["attempts"] == [theirs, own]
    assert [each.kind for each in mate.notices.all()] == [
        *("comments.write", "teams.upload", "teams.add")
    ]
    start_thread(mate, theirs, "Please", asks_for_remark=True)
    with pytest.raises(ValidationError, match="already open"):
        start_thread(student, own, "Please", asks_for_remark=True)


@pytest.mark.parametrize("how", ["removed", "deleted", "unenrolled", "promoted"])
def test_a_leaver_keeps_the_past_and_gets_nothing_later(
    how, instructor, course, lab, parts, team, student, mate, send, grade, results
):
    first = grade(send(student, "x = 1", RIGHT[1]), 0, 0)
    if how == "removed":
        actions.remove_member(instructor, team, student.pk)
    elif how == "deleted":
        actions.delete_team(instructor, team)
    else:
        if how == "unenrolled":
            unenrol(instructor, student.enrolments.get())
        else:
            enrol(instructor, course, student.email, Role.ASSISTANT)
        enrol(instructor, course, student.email)
    assert teammates_of(lab, mate) == [mate]
    grade(send(mate, "x = 2"), 100, 100)
    give_mark(instructor, parts.defence, mate, [2])
    assert results(student, mate) == [(20, 1), (80, 2)]
    assert list(visible_lab_uploads(student)) == [first]
    assert variant_of(lab, student) == variant_of(lab, mate) == 1


def test_a_new_team_pools_work_done_alone(instructor, lab, student, mate, send, results):
    send(mate, typed=RIGHT[2])
    actions.create_team(instructor, lab, members=[student.pk, mate.pk])
    assert results(student, mate) == [(20, 1), (20, 1)]
    assert variant_of(lab, student) == variant_of(lab, mate) == 2


def test_a_move_brings_nothing_of_the_old_team(
    instructor, lab, team, student, mate, third, send, grade, results
):
    other = actions.create_team(instructor, lab, members=[third.pk])
    theirs = send(third, typed=RIGHT[3])
    old = grade(send(student, "x = 1", pdf=b"%PDF"), 20, 20)
    actions.remove_member(instructor, team, mate.pk)
    actions.add_member(instructor, other, mate.pk)
    assert results(student, mate, third) == [(10, 1), (20, 2), (20, 1)]
    new = send(mate, typed={"x_1": "0"})
    assert (new.variant, new.submissions.count(), new.attachments.count()) == (3, 0, 0)
    assert list(visible_lab_uploads(third)) == [new, theirs]
    assert list(visible_lab_uploads(student)) == [old]


@pytest.mark.parametrize("by", ["extension", "group"])
def test_the_best_terms_hold_for_all_and_outlast_parting(
    by, instructor, course, lab, team, student, mate, third, send, grade, results
):
    past = timezone.now() - DAY / 2
    dates = {"published_at": past - DAY, "due_at": past, "closes_at": past + DAY / 4}
    edit_assignment(instructor, lab.assignment, late_penalty_per_day=50, **dates)
    if by == "extension":
        grant_extension(instructor, lab.assignment, mate, past + 2 * DAY)
    else:
        enrol(instructor, course, mate.email, group="B")
        set_group_deadlines(instructor, course, "B", days=2)
    with pytest.raises(ValidationError, match="closed"):
        send(third, "x = 1")
    upload = grade(send(student, "x = 1"), 100, 100)
    assert results(student, mate) == [(50, 1), (50, 1)]
    unenrol(instructor, mate.enrolments.get())
    assert results(student) == [(50, 1)]
    upload.refresh_from_db()
    assert upload_grades([upload])[upload.pk][1].late_days == 0
    assert grade_of(upload.submissions.first()).late_days == 0
    with pytest.raises(ValidationError, match="closed"):
        send(student, "x = 2")


def test_a_team_has_one_variant(instructor, lab, team, student, mate, third):
    def numbers():
        return [each.variant for each in holders(instructor, lab)]

    assert assign_variants(instructor, lab, {mate.pk: 3}) == 2
    assert numbers() == [3, 3, 3]
    with pytest.raises(ValidationError, match="must have one variant"):
        assign_variants(instructor, lab, {student.pk: 1, mate.pk: 2})
    deal_variants(instructor, lab, "roster")
    assert numbers() == [1, 1, 2]
    actions.remove_member(instructor, team, student.pk)
    assert variant_of(lab, mate) == 1


def test_the_dashboard_goes_by_credits(
    instructor, course, lab, parts, assignment, team, student, mate, third, send, grade
):
    authors = (student, student, student)
    uploads = [grade(send(by, f"x = {n}"), 10, 90) for n, by in enumerate(authors)]
    for shown in ([lab.assignment], [parts.splitting.task], [assignment, lab.assignment]):
        scope = (instructor, course, shown)
        stuck = attention.stuck(*scope)
        assert len(stuck) == 2
        assert [(each.student, each.attempts) for each in attention.described(stuck[:9])] == [
            *((student, 3), (mate, 3))
        ]
        assert [each.user for each in attention.not_started(*scope)] == [third]
    assert headline_of(instructor, course).active_students == 2

    last = send(mate, "x = 9")
    grade(last, 10, 90)
    task = parts.newton.task
    newest = last.submissions.get(assignment=task).pk
    rows = latest_graded(course, [task])[-1].values_list("person", "last")
    assert sorted(rows) == [(student.pk, newest), (mate.pk, newest)]
    asked = {"viewer": instructor, "course": course, "assignment": task.pk}
    assert list(find_submissions(**asked, latest=True, author=student.pk)) == [newest]
    assert len(find_submissions(**asked, search="student2")) == len(uploads) + 1
    assert standing_of(task, mate).attempts == 4


@pytest.mark.slow
def test_teammates_are_not_copies(instructor, parts, team, student, mate, third, send, grade):
    source = get_task("newton").reference_source()
    grade(send(student, source), 50, 50)
    grade(send(mate, source + "\n"), 60, 60)
    grade(send(third, source), 50, 50)

    def pairs():
        comparison = start_comparison(instructor, parts.newton.task)
        tasks.compare_next()
        comparison.refresh_from_db()
        found = [each for each in found_by(comparison).pairs if each.b.submission]
        return {frozenset((e.a.submission.author, e.b.submission.author)) for e in found}

    assert pairs() == {frozenset((mate, third))}
    actions.remove_member(instructor, team, student.pk)
    grade(send(student, source + "\n\n"), 70, 70)
    assert pairs() == {frozenset((mate, third)), frozenset((student, third))}
