from datetime import UTC, datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import translation

from assignments.dashboard.attention import not_started
from assignments.dashboard.distribution import distribution_of
from assignments.deadlines.actions import override_score
from assignments.deadlines.many_extensions import extend_many
from assignments.gradebook.export import export_gradebook
from assignments.publishing.actions import delete_assignment, edit_assignment, publish_task
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_assignments
from assignments.resits.actions import add_resit, candidates_of, choose_candidates
from assignments.scores.reading import own_standings, standing_of
from assignments.uploads.actions import submit
from tests.assignments.access.routes import Caller

DUE = datetime(2100, 6, 1, tzinfo=UTC)


def test_it_has_the_tests_and_statement_but_its_own_attempts_and_cases(
    instructor, assignment, student, finish
):
    edit_assignment(instructor, assignment, statements={"en": "Ours"}, attempt_limit=1, due_at=DUE)
    tests = {"customisation_json": '{"eps_factor":10}', "created_by": instructor}
    assignment.current_version = assignment.versions.create(number=4, **tests)
    assignment.save()
    first = finish(submit(student, assignment, "a.py", b"1"), 20)
    answer = Caller(instructor).send("post", f"/api/v1/assignments/{assignment.pk}/resit/", {})
    resit = Assignment.objects.get(pk=answer.json()["id"], resit_of=answer.json()["resit_of"])
    assert (resit.statements, resit.attempt_limit, resit.due_at) == ({"en": "Ours"}, 1, None)
    assert resit.versions.get(number=1, **tests) == resit.current_version
    again = finish(submit(student, resit, "a.py", b"1"), 90)
    assert again.current_run.seed != first.current_run.seed
    assert [standing_of(each, student).score for each in (assignment, resit)] == [20, 90]


def test_titles_tell_the_sittings_apart(instructor, course, assignment):
    second = add_resit(instructor, assignment)
    third = add_resit(instructor, second, title=assignment.title, due_at=DUE)
    assert third.resit_of == assignment
    for language in ("en", "ru", "uk"):
        with translation.override(language):
            for title in (str(second), "", str(assignment), str(third)):
                edit_assignment(instructor, second, title=title)
                assert second.title == "Golden section (resit)"
            titles = [str(each) for each in (assignment, second, third)]
            assert len(set(titles)) == 3 and all(each.startswith(titles[0]) for each in titles)
            export = b"".join(export_gradebook(instructor, course, "moodle").chunks).decode()
            assert export.strip().split(",")[-3:] == titles
    edit_assignment(instructor, assignment, title="x" * 200)
    assert add_resit(instructor, assignment, due_at=DUE.replace(day=2)).title.endswith("x (resit)")


def test_refusals_name_the_way(instructor, course, assignment):
    add_resit(instructor, assignment, title="June")
    lab = Assignment.objects.create(course=course, title="Lab", task_slug="")
    part = Assignment.objects.create(course=course, task_slug="newton", part_of=lab)
    for refused, words in [
        (lambda: publish_task(instructor, course, assignment.task_slug), "add a resit"),
        (lambda: add_resit(instructor, assignment, title="June"), "already has this deadline"),
        (lambda: add_resit(instructor, assignment, students=[]), "at least one student"),
        (lambda: add_resit(instructor, assignment, students=[instructor.pk]), "no student"),
        (lambda: add_resit(instructor, part), "part of the lab"),
        (lambda: choose_candidates(instructor, assignment, None), "Only a resit"),
        (lambda: delete_assignment(instructor, assignment), "has a resit"),
    ]:
        with pytest.raises(ValidationError, match=words):
            refused()
    assert course.assignments.count() == 4


def test_the_others_neither_see_it_nor_miss_it(
    instructor, course, assignment, student, other_student
):
    resit = add_resit(instructor, assignment, [student.pk], title="SECRET", due_at=DUE)
    part = Assignment.objects.create(course=course, task_slug="newton", part_of=resit)
    assert list(visible_assignments(student)) == [assignment, resit, part]
    assert list(visible_assignments(other_student)) == [assignment]
    assert list(own_standings(other_student)) == [assignment.pk]
    other = Caller(other_student)
    for url in ("/", "/client/", "/api/v1/assignments/"):
        assert "SECRET" not in other.send("get", url).text
    assert other.send("get", f"/assignments/{resit.pk}/").status_code == 404
    for each in (resit, part):
        with pytest.raises(PermissionDenied):
            submit(other_student, each, "a.py", b"1")

    assert [each.user for each in not_started(instructor, course, [resit])] == [student]
    assert distribution_of(instructor, resit).students == 1
    scores = Caller(instructor).send("get", reverse("course-scores", args=[course.pk])).text
    assert scores.count('title="Not set for this student"') == 1
    with pytest.raises(ValidationError, match="not set for student2"):
        override_score(instructor, resit, other_student, 50, "Why")
    course.enrolments.update(group="A")
    [grant] = extend_many(instructor, course, [resit.pk], group="A", days=1)
    assert grant.student == student


def test_the_page_adds_it_and_changes_its_students(instructor, assignment, student, other_student):
    staff = Caller(instructor)
    form = {"published_at": "2025-01-01T00:00", "students": [student.pk], "counted": "best"}
    form |= {"late_penalty_per_day": 0, "late_penalty_cap": 0}
    staff.send("post", reverse("assignment-resit", args=[assignment.pk]), form)
    resit = assignment.resits.get()
    page = reverse("assignment-resit", args=[resit.pk])
    assert f'value="{student.pk}" checked' in staff.send("get", page).text
    submit(student, resit, "a.py", b"1")
    assert "cannot be left out" in staff.send("post", page, {"students": [other_student.pk]}).text
    assert candidates_of(resit) == [student.pk]
    staff.send("post", page, {})
    assert resit in visible_assignments(other_student)
