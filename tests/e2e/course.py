"""The steps with which every course begins and ends: its people, and its gradebook."""

import csv
from zoneinfo import ZoneInfo

from tests.e2e.visitor import text_file
from tests.stack import Login

INSTRUCTOR = Login("instructor@example.com", "a sample passphrase")
TITLE = "Sample term"
ZONE = ZoneInfo("Asia/Tokyo")


def open_course(instructor, tab):
    instructor.home()
    instructor.follow("Dashboard")
    instructor.tab(tab)


def create_course(instructor):
    instructor.follow("Create a course")
    instructor.field("Title").fill(TITLE)
    instructor.field("Time zone").select_option(ZONE.key)
    instructor.press("Create the course")
    instructor.sees(TITLE)


def import_roster(instructor, groups):
    """Sample student 1, 2 and so on, one for each of `groups`."""
    rows = [f"student{n}@example.com,Sample student {n},{g}" for n, g in enumerate(groups, 1)]
    roster = "\n".join(["Email,Full name,Group", *rows])
    open_course(instructor, "People")
    instructor.follow("Import a roster")
    instructor.field("CSV or XLSX file").set_input_files(text_file("roster.csv", roster))
    instructor.press("Preview")
    instructor.sees(f"New: {len(groups)}")
    instructor.press("Import")


def invitation_link(instructor, name):
    instructor.tab("People")
    instructor.follow(name)
    instructor.press("Show the link")
    return instructor.main.get_by_text("/password/").inner_text()


def accept(student, link):
    student.open(link)
    for box in student.main.locator("input[type=password]").all():
        box.fill("another sample passphrase")
    student.press("Save and sign in")
    student.sees(TITLE)


def export(instructor):
    """The CSV file's rows, with numbers as numbers."""
    open_course(instructor, "Scores")
    instructor.follow("Export the gradebook")
    instructor.field("Format").select_option("csv")
    content = instructor.download(instructor.main.get_by_role("button", name="Download"))
    rows = csv.DictReader(content.decode("utf-8-sig").splitlines())
    return [{name: _read(cell) for name, cell in row.items()} for row in rows]


def _read(cell):
    try:
        return float(cell)
    except ValueError:
        return cell
