import csv
from datetime import timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from openpyxl import load_workbook

from assignments.accounts.models import User
from assignments.gradebook.export import export_gradebook
from assignments.publishing.models import Assignment
from assignments.roster.actions import preview_roster
from assignments.roster.reading import read_roster
from assignments.scores import reading as standings

FIRST = ["Sample student 1", "student1@example.com", "A", "007"]


@pytest.fixture
def export(instructor, course, assignment, student, other_student, submission, finish):
    """Student 1 scored 80, two days late at 10% a day. There is also a draft."""
    finish(submission, 80)
    Assignment.objects.update(
        title="Lab", due_at=submission.submitted_at - timedelta(hours=36), late_penalty_per_day=10
    )
    Assignment.objects.create(course=course, task_slug="newton", title="Draft", published_at=None)
    course.enrolments.filter(user=student).update(group="A", id_number="007")
    return lambda *options: b"".join(export_gradebook(instructor, course, *options).chunks)


def table(content):
    return list(csv.reader(content.decode("utf-8-sig").splitlines()))


def test_csv_shows_the_penalty(export):
    header, first, second = table(export("csv"))
    assert header[4:7] == ["Lab", "Lab: Before penalty", "Lab: Days late"]
    assert first == [*FIRST, "64", "80", "2", "20", "", "64"]
    assert second[4:] == ["", "", "", "", "", "0"]


def test_csv_reads_each_chunk_of_students_only_when_it_is_sent(
    export, instructor, course, monkeypatch, django_assert_num_queries
):
    whole = export("csv")
    monkeypatch.setattr(standings, "CHUNK", 1)
    chunks = iter(export_gradebook(instructor, course, "csv").chunks)
    with django_assert_num_queries(0):
        sent = [next(chunks), next(chunks)]
    for _student in range(2):
        with django_assert_num_queries(4):
            sent.append(next(chunks))
    assert b"".join([*sent, *chunks]) == whole


def test_an_unknown_group_is_refused(export):
    with pytest.raises(ValidationError, match="no such group"):
        export("csv", "B")


def test_xlsx_keeps_numbers_and_ids(export):
    scores, adjustments = (list(sheet.values) for sheet in load_workbook(BytesIO(export("xlsx"))))
    assert scores[1] == (*FIRST, 64, 64)
    assert adjustments[1:] == [(*FIRST, "Lab", 64, 80, 2, 20, None)]


def test_moodle_has_no_blank_identifier(export):
    assert table(export("moodle"))[0] == ["Email address", "Lab"]
    assert table(export("moodle", "A"))[1:] == [["student1@example.com", "007", "64"]]


def test_canvas_layout(export):
    assert table(export("canvas", "A")) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Lab"],
        ["Points Possible", "", "", "", "", "100"],
        ["1, Sample student", "", "007", "student1@example.com", "A", "64"],
    ]


@pytest.mark.parametrize("layout", ["csv", "xlsx", "moodle"])
def test_an_export_reads_back_as_the_same_roster(export, layout, instructor, course):
    assert preview_roster(instructor, course, read_roster(export(layout))).counts["unchanged"] == 2


@pytest.mark.parametrize("layout", ["csv", "moodle", "canvas"])
def test_every_csv_layout_keeps_a_formula_after_a_semicolon_as_text(export, student, layout):
    User.objects.filter(pk=student.pk).update(full_name="other;=1+1;x")
    Assignment.objects.update(title="name;=1+1;x")
    content = export(layout, "A")
    assert b"name;'=1+1;x" in content
    assert b";=" not in content


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_formulas_stay_text(export, student, text):
    User.objects.filter(pk=student.pk).update(full_name=text)
    Assignment.objects.update(title=f"a;{text}")
    header, row = table(export("csv", "A"))
    assert (row[0], header[4]) == (f"'{text}", f"a;'{text}")
    cell = load_workbook(BytesIO(export("xlsx", "A"))).active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_only_staff_export(export, client, assistant, student, course):
    with pytest.raises(PermissionDenied):
        export_gradebook(student, course, "csv")
    client.force_login(assistant)
    response = client.get(reverse("course-export", args=[course.pk]), {"layout": "csv"})
    assert response.getvalue() == export("csv")
