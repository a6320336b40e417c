import csv
from datetime import timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from openpyxl import load_workbook

from assignments.accounts.models import User
from assignments.accounts.tokens import issue_token
from assignments.deadlines.actions import override_score
from assignments.gradebook.export import export_gradebook
from assignments.publishing.models import Assignment
from assignments.roster.actions import preview_roster
from assignments.roster.reading import read_roster
from assignments.scores import reading as standings
from assignments.totals.actions import set_scale
from assignments.totals.bands import ECTS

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
        with django_assert_num_queries(3):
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
        ["Sample student 1", "", "007", "student1@example.com", "A", "64"],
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


def test_scores_go_in_points_and_the_total_comes_last(export, instructor, course):
    Assignment.objects.update(points=10)
    set_scale(instructor, course, out_of=5, decimals=1, bands=ECTS)
    header, first, second = table(export("csv"))
    assert header[-4:] == ["Total", "Course total", "Out of", "Letter"]
    assert first == [*FIRST, "6.4", "8", "2", "20", "", "6.4", "3.2", "5", "D"]
    assert second[-3:] == ["0", "5", "F"]
    sheet = load_workbook(BytesIO(export("xlsx"))).active
    assert list(sheet.values)[1] == (*FIRST, 6.4, 6.4, 3.2, 5, "D")
    assert table(export("csv", "A", (), "percent", "no"))[1][4:] == [
        *("64", "80", "2", "20", "", "64")
    ]
    assert preview_roster(instructor, course, read_roster(export("csv"))).counts["unchanged"] == 2


def test_half_a_hundredth_of_a_point_goes_up(export, instructor, assignment, student):
    override_score(instructor, assignment, student, 95, "Seen")
    Assignment.objects.update(points=7.5)
    assert table(export("csv", "A"))[1][-4:-1] == ["7.13", "7.13", "7.5"]


def test_moodle_and_canvas_get_the_total_only_on_request(export, instructor, course):
    Assignment.objects.update(points=10)
    set_scale(instructor, course, out_of=5, bands=ECTS)
    assert [row[2:] for row in table(export("moodle", "A"))] == [["Lab"], ["6.4"]]
    assert [row[5:] for row in table(export("canvas", "A"))] == [["Lab"], ["10"], ["6.4"]]
    only = table(export("canvas", "A", (), "points", "only"))
    assert [row[5:] for row in only] == [["optgrade total"], ["5"], ["3.2"]]
    Assignment.objects.update(title="optgrade total")
    header = table(export("moodle", "A", (), "points", "yes"))[0]
    assert header[2:] == ["optgrade total #1", "optgrade total"]


def test_chosen_assignments_leave_the_course_total_whole(export, course, assignment):
    resit = Assignment.objects.create(course=course, title="Lab", resit_of=assignment, points=1)
    lab = Assignment.objects.create(course=course, title="Other", points=60)
    assert [row[5:] for row in table(export("canvas", "A", [resit.pk]))][:2] == [
        ["Lab #2"],
        ["100"],
    ]
    assert table(export("csv", "A", [lab.pk]))[1][-4:] == ["0", "64", "160", ""]
    for unknown in (Assignment.objects.get(title="Draft").pk, 10**30):
        with pytest.raises(ValidationError, match="no released assignment"):
            export("csv", "", [unknown])


def test_page_and_api_choose_alike(export, client, instructor, course):
    lab = Assignment.objects.create(course=course, title="Other")
    client.force_login(instructor)
    token = {"Authorization": f"Bearer {issue_token(instructor)[1]}"}
    page, api = (reverse(r, args=[course.pk]) for r in ("course-export", "api:course-gradebook"))
    for url in (page, api):
        file = client.get(url, {"layout": "moodle", "assignment": lab.pk}, headers=token)
        assert table(file.getvalue())[0] == ["Email address", "Other"]
    unticked = client.get(page, {"layout": "moodle", "ticked": 1})
    assert "Choose at least one assignment" in unticked.text


@pytest.mark.parametrize("name", ["Зразковий Перший Тестович", "Müster Échantillon", "Sample, A"])
def test_canvas_keeps_a_name_as_it_is(export, student, name):
    User.objects.filter(pk=student.pk).update(full_name=name)
    assert table(export("canvas", "A"))[2][0] == name
