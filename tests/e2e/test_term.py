"""A term from an empty site to the gradebook, through the pages alone, on a phone's screen."""

import csv
import subprocess
from contextlib import ExitStack
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from reference.catalogue import get_task
from tests.e2e.visitor import GRADING_MS, HALF_STEP_NEWTON, PHONE, Visitor, text_file, watched
from tests.stack import OPTGRADE, Login, environment, running_stack

pytestmark = pytest.mark.slow

INSTRUCTOR = Login("instructor@example.com", "a sample passphrase")
ZONE = "Asia/Tokyo"
ROSTER = """\
Email,Full name,Group
student1@example.com,Sample student 1,A
student2@example.com,Sample student 2,B
"""
NEWTON, GOLDEN = get_task("newton"), get_task("golden-section")


@pytest.fixture(scope="module")
def site(docker_sandbox, chromium_path):
    with running_stack(command="serve", env={"OPTGRADE_SANDBOX": "docker"}) as stack:
        account = {
            "OPTGRADE_DATA_DIR": stack.data_dir,
            "DJANGO_SUPERUSER_EMAIL": INSTRUCTOR.email,
            "DJANGO_SUPERUSER_PASSWORD": INSTRUCTOR.password,
        }
        command = [*OPTGRADE, "manage", "createsuperuser", "--no-input"]
        subprocess.run(command, env=environment(account), check=True)
        yield stack.url


@pytest.fixture
def new_visitor(site, browser):
    with ExitStack() as cleanup:

        def make():
            page = cleanup.enter_context(browser.new_context(viewport=PHONE)).new_page()
            cleanup.enter_context(watched(page, site))
            return Visitor(page)

        yield make


def test_a_term(site, new_visitor):
    instructor, student = new_visitor(), new_visitor()
    instructor.sign_in(site, INSTRUCTOR)
    create_course(instructor)
    import_roster(instructor)
    accept(student, invitation_link(instructor, "Sample student 1"))
    publish(instructor, NEWTON, due_in_hours=72)
    publish(instructor, GOLDEN, due_in_hours=-60)

    student.open_assignment(NEWTON.title)
    assert 0 < student.upload(HALF_STEP_NEWTON) < 100

    student.open_assignment(GOLDEN.title)
    student.sees("An upload now loses 30% of its score.")
    assert student.upload(GOLDEN.reference_source()) == 100
    student.sees("Handed in 3 days late.")
    expect_score(student, GOLDEN, "70")

    extend(instructor, "Sample student 1", GOLDEN, due_in_hours=-12)
    expect_score(student, GOLDEN, "90")

    regrade_on_accuracy_alone(instructor, NEWTON)
    expect_score(student, NEWTON, "100")

    override(instructor, "Sample student 2", NEWTON, "55.5")

    first, second = export(instructor)
    late = [f"{GOLDEN.title}: {detail}" for detail in ("Before penalty", "Days late")]
    columns = ["E-mail address", "Group", NEWTON.title, GOLDEN.title, *late, "Total"]
    assert [read(first[name]) for name in columns] == [
        *("student1@example.com", "A"),
        *(100, 90, 100, 1, 190),
    ]
    columns = ["E-mail address", NEWTON.title, f"{NEWTON.title}: Overridden", GOLDEN.title, "Total"]
    assert [read(second[name]) for name in columns] == ["student2@example.com", 55.5, 1, "", 55.5]

    open_course(instructor, "History")
    instructor.sees("55.5")


def on_the_course_s_clock(hours_from_now):
    return f"{datetime.now(ZoneInfo(ZONE)) + timedelta(hours=hours_from_now):%Y-%m-%dT%H:%M}"


def open_course(instructor, tab):
    instructor.home()
    instructor.follow("Dashboard")
    instructor.tab(tab)


def create_course(instructor):
    instructor.follow("Create a course")
    instructor.field("Title").fill("Sample term")
    instructor.field("Time zone").select_option(ZONE)
    instructor.press("Create the course")
    instructor.sees("Sample term")


def import_roster(instructor):
    open_course(instructor, "People")
    instructor.follow("Import a roster")
    instructor.field("CSV or XLSX file").set_input_files(text_file("roster.csv", ROSTER))
    instructor.press("Preview")
    instructor.sees("New: 2")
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
    student.sees("Sample term")


def publish(instructor, task, due_in_hours):
    open_course(instructor, "Assignments")
    instructor.press(f"Publish {task.title}")
    edit(instructor, task)
    instructor.field("Opens").fill(on_the_course_s_clock(-240))
    instructor.field("Deadline").fill(on_the_course_s_clock(due_in_hours))
    instructor.field("Late penalty, per cent a day").fill("10")
    instructor.press("Save")
    expect(instructor.main.get_by_role("alert")).to_have_count(0)


def edit(instructor, task):
    instructor.open_assignment(task.title)
    instructor.follow("Edit")


def expect_score(student, task, score):
    student.home()
    expect(student.row(task.title).locator("td .badge")).to_have_text(score)


def open_standing(instructor, name, task):
    open_course(instructor, "Scores")
    titles = instructor.main.get_by_role("columnheader").get_by_role("link").all_text_contents()
    instructor.click(instructor.row(name).get_by_role("link").nth(titles.index(task.title)))


def extend(instructor, name, task, due_in_hours):
    open_standing(instructor, name, task)
    instructor.field("New deadline").fill(on_the_course_s_clock(due_in_hours))
    instructor.press("Save extension")
    instructor.sees("1 day late")


def regrade_on_accuracy_alone(instructor, task):
    edit(instructor, task)
    instructor.tab("Tests")
    for name in task.weights:
        weight = "100" if name == "accuracy" else "0"
        instructor.main.locator(f"[name=weight_{name}]").fill(weight)
    instructor.press("Check and save")
    instructor.sees("1 submission was graded with an earlier version of the tests.")
    instructor.follow("Regrade")
    instructor.press("Regrade all submissions")
    instructor.sees("Finished: 1 of 1", timeout=GRADING_MS)


def override(instructor, name, task, score):
    open_standing(instructor, name, task)
    instructor.field("Final score").fill(score)
    instructor.field("Comment").fill("Examined orally.")
    instructor.press("Save override")
    instructor.sees("The instructor set this score.")


def export(instructor):
    open_course(instructor, "Scores")
    instructor.follow("Export the gradebook")
    instructor.field("Format").select_option("csv")
    with instructor.page.expect_download() as download:
        instructor.main.get_by_role("button", name="Download").click()
    return list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))


def read(cell):
    try:
        return float(cell)
    except ValueError:
        return cell
