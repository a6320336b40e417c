"""What leaves the site says when a contest's score is still provisional."""

import csv
from io import BytesIO

import pytest
from openpyxl import load_workbook

from assignments.deadlines.actions import override_score
from assignments.gradebook.export import export_gradebook
from assignments.grading.sweep import sweep
from tests.assignments.access.routes import Caller
from tests.assignments.contests.samples import enter, finish_all


@pytest.fixture
def rows(instructor, course):
    def rows(layout, **options):
        content = b"".join(export_gradebook(instructor, course, layout, **options).chunks)
        if layout == "xlsx":
            sheet = load_workbook(BytesIO(content)).worksheets[0]
            return [["" if cell is None else cell for cell in row] for row in sheet.values]
        return list(csv.reader(content.decode("utf-8-sig").splitlines()))

    return rows


@pytest.fixture
def hold_final(wait):
    def hold_final():
        wait(2)
        sweep()
        finish_all(3)

    return hold_final


@pytest.mark.parametrize("layout", ["csv", "xlsx"])
def test_a_last_column_names_the_provisional_scores(
    layout, rows, assignment, contest, instructor, student, other_student, hold_final
):
    def last(**options):
        return [row[-1] for row in rows(layout, **options)]

    for each in (student, other_student):
        enter(each, contest, 9)
    override_score(instructor, contest, other_student, score=77, comment="Seen")
    assert last() == last(total="only") == ["Provisional", "Contest", ""]
    assert rows(layout)[0][-2] == last(assignment=[assignment.pk])[0] == "Total"
    hold_final()
    assert last() == ["Provisional", "", ""]


@pytest.mark.parametrize("layout", ["moodle", "canvas"])
def test_a_platform_gets_no_column_that_it_would_take_for_marks(layout, rows, contest, student):
    enter(student, contest, 9)
    header, *_, row = rows(layout)
    assert (header[-1], row[-1]) == ("Contest", "90")


def test_the_api_marks_the_entry_and_the_total(contest, course, instructor, student, hold_final):
    upload, staff = enter(student, contest, 9), Caller(instructor)

    def flags():
        entry = staff.send("get", f"/api/v1/submissions/{upload.pk}/").json()["gradebook"]
        [row] = staff.send("get", f"/api/v1/courses/{course.pk}/scores/").json()["results"]
        return [each["provisional"] for each in (entry, *row["scores"], row["total"])]

    assert flags() == [True] * 3
    hold_final()
    assert flags() == [False] * 3
