import pytest
from django.core.exceptions import ValidationError

from assignments.roster.reading import read_roster, survey_roster
from tests.assignments.roster.samples import (
    DEAN,
    E1,
    E2,
    N1,
    N2,
    ROWS,
    SAMPLES,
    listed,
    text,
    workbook,
)


@pytest.mark.parametrize("name", SAMPLES)
def test_an_export_gives_its_people_and_a_note_for_each_other_row(name):
    roster = read_roster(SAMPLES[name].content)
    assert listed(roster) == SAMPLES[name].people
    assert len(roster.skipped) == SAMPLES[name].skipped


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("a cover, a hidden sheet and the expelled", "Sheet “КН-22”: This sheet is hidden."),
        ("a private address beside the university's", "“Особиста пошта” also has addresses"),
        ("headers that say nothing", "Row 1: This row was taken for the header."),
        ("no header", "The column “E” was recognised by its contents: E-mail address."),
    ],
)
def test_a_guess_is_told(name, note):
    assert any(note in str(each) for each in read_roster(SAMPLES[name].content).notes)


@pytest.mark.parametrize(
    "row",
    [
        *(f"2|{N2}||", f"|{N2}||", f"2|{N2}||немає пошти", "2|Декан Зразок||", "||004218|"),
        *(f"2|{N2}||________", f"|{N2}||s.example", f"|{N2}|{E2}|", "2|Зразок||"),
    ],
)
def test_a_student_with_no_address_is_never_taken_for_something_else(row):
    roster = survey_roster(workbook({"Sheet1": [DEAN, ROWS[0], row, ROWS[2]]}))
    assert [problem.place.row for problem in roster.problems] == [3]
    assert (len(roster.entries), roster.skipped) == (2, [])


def test_two_lists_side_by_side_are_not_read_as_one():
    content = text("ПІБ;Email;ПІБ;Email", f"{N1};{E1};{N2};{E2}")
    with pytest.raises(ValidationError, match="means the same"):
        read_roster(content)
    second = survey_roster(content, columns={"C": "full_name", "D": "email"})
    assert (listed(second), second.faults) == ([f"{E2}|{N2}"], [])


def test_repeats_may_differ_in_a_names_order_and_apostrophe():
    content = text("Name,Email", f"Друга Об'єктова,{E2}", f"Об’єктова Друга,{E2}")
    assert read_roster(content).repeated_rows == [3]


def test_the_limit_of_rows_is_for_all_sheets_together(monkeypatch):
    monkeypatch.setattr("assignments.roster.sheets.MAX_ROWS", 5)
    with pytest.raises(ValidationError, match="more than 5 rows"):
        read_roster(SAMPLES["a sheet for each group"].content)
