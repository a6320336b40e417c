"""What a team is left with when a member goes: from it, from a resit or from the course."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from assignments.comments.actions import reply, start_thread
from assignments.courses.actions import enrol, unenrol
from assignments.deadlines.actions import grant_extension
from assignments.deadlines.groups import set_group_deadlines
from assignments.labs.marks import give_mark
from assignments.notices.permissions import visible_notices
from assignments.publishing.actions import edit_assignment
from assignments.resits.actions import add_resit, choose_candidates
from assignments.teaming import actions
from assignments.teams.reading import teammates_of
from tests.assignments.labs.samples import RIGHT

DAY = timedelta(days=1)


@pytest.fixture
def overdue(instructor, lab):
    due_at = timezone.now() - DAY / 2
    edit_assignment(instructor, lab.assignment, due_at=due_at, late_penalty_per_day=50)


@pytest.mark.parametrize("after_a_leaver", [True, False])
def test_a_newcomer_brings_back_no_mark_that_was_taken_back(
    api, instructor, lab, parts, team, student, mate, third, after_a_leaver
):
    give_mark(instructor, parts.defence, student, [2])
    url = f"/api/v1/labs/{lab.pk}/parts/{parts.defence.pk}/marks/{student.pk}/"
    if after_a_leaver:
        actions.remove_member(instructor, team, mate.pk)
    assert api(instructor).delete(f"{url}?whole_team={after_a_leaver}").status_code == 204
    actions.add_member(instructor, team, third.pk)
    marked = {each.student for each in parts.defence.marks.all()}
    assert marked == ({mate} if after_a_leaver else {mate, third})


@pytest.mark.parametrize("on_code", [True, False])
def test_a_request_awaits_staff_while_a_teammate_is_in_the_course(
    api, instructor, course, team, student, mate, send, on_code
):
    upload = send(student, "x = 1")
    work = upload.submissions.first() if on_code else upload
    thread = start_thread(student, work, "Look again", asks_for_remark=True).thread
    url = f"/api/v1/courses/{course.pk}/awaiting/?kind=remark"
    unenrol(instructor, student.enrolments.get())
    reply(mate, thread, "Any news?")
    assert [each["thread"] for each in api(instructor).get(url).json()["results"]] == [thread.pk]
    unenrol(instructor, mate.enrolments.get())
    assert api(instructor).get(url).json()["results"] == []


def test_an_upload_is_shown_on_the_terms_of_those_who_stay(
    api, overdue, instructor, course, lab, parts, team, student, mate, send, grade
):
    for each in (student, mate):
        enrol(instructor, course, each.email, group="B")
    set_group_deadlines(instructor, course, "B", [lab.pk], days=7)
    upload = grade(send(student, "x = 1"), 100, 100)
    unenrol(instructor, student.enrolments.get())
    give_mark(instructor, parts.defence, mate, [2])
    for viewer in (mate, instructor):
        get = api(viewer).get
        report = get(f"/api/v1/lab-uploads/{upload.pk}/").json()
        program = get(f"/api/v1/submissions/{upload.submissions.first().pk}/").json()
        [listed] = get(f"/api/v1/labs/{lab.pk}/uploads/").json()["results"]
        assert [each["grade"]["late_days"] for each in (report, program, listed)] == [0, 0, 0]
        assert report["standing"]["score"] == program["gradebook"]["score"] == 60


def test_each_former_teammate_reads_their_own_penalty(
    api, client, overdue, instructor, lab, team, student, mate, send, grade
):
    upload = grade(send(student, "x = 1"), 100, 100)
    program = upload.submissions.first()
    actions.remove_member(instructor, team, mate.pk)
    grant_extension(instructor, lab.assignment, mate, timezone.now() + DAY)
    for viewer, late_days in ((mate, 0), (student, 1), (instructor, 1)):
        get = api(viewer).get
        shown = [
            get(f"/api/v1/submissions/{program.pk}/").json(),
            *get("/api/v1/submissions/").json()["results"],
            *get(f"/api/v1/labs/{lab.pk}/uploads/").json()["results"],
        ]
        assert {each["grade"]["late_days"] for each in shown} == {late_days}
        client.force_login(viewer)
        assert client.get(program.get_absolute_url()).context["grade"].late_days == late_days


def test_a_file_that_came_in_time_is_not_late_for_the_marker(
    client, overdue, instructor, lab, parts, team, student, mate, send
):
    grant_extension(instructor, lab.assignment, mate, timezone.now() + DAY)
    send(student, pdf=b"%PDF")
    actions.remove_member(instructor, team, mate.pk)
    send(student, typed=RIGHT[1])
    client.force_login(instructor)
    url = reverse("lab-mark", args=[lab.pk, parts.report.pk, student.pk])
    assert client.get(url).context["late_days"] == 0
    send(student, pdf=b"%PDF, longer")
    assert client.get(url).context["late_days"] == 1


def test_whoever_is_taken_off_a_resit_leaves_its_team(instructor, lab, student, mate):
    resit = add_resit(instructor, lab.assignment)
    team = actions.create_team(instructor, resit.lab, "", [student.pk, mate.pk])
    choose_candidates(instructor, resit, [student.pk])
    assert teammates_of(resit, mate) == [mate]
    assert [visible_notices(each).count() for each in (student, mate)] == [2, 0]
    choose_candidates(instructor, resit, None)
    assert teammates_of(resit, student) == [student]
    assert resit.teams.get().code != team.code
