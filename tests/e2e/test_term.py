"""A term from an empty site to the gradebook, through the pages alone, on a phone's screen."""

from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from reference.catalogue import get_task
from tests.e2e.course import (
    INSTRUCTOR,
    ZONE,
    accept,
    create_course,
    export,
    import_roster,
    invitation_link,
    open_course,
)
from tests.e2e.visitor import GRADING_MS, HALF_STEP_NEWTON

pytestmark = pytest.mark.slow

NEWTON, GOLDEN = get_task("newton"), get_task("golden-section")


def test_a_term(site, new_visitor):
    instructor, student = new_visitor(), new_visitor()
    instructor.sign_in(site, INSTRUCTOR)
    create_course(instructor)
    import_roster(instructor, ["A", "B"])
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
    assert [first[name] for name in columns] == [
        *("student1@example.com", "A"),
        *(100, 90, 100, 1, 190),
    ]
    columns = ["E-mail address", NEWTON.title, f"{NEWTON.title}: Overridden", GOLDEN.title, "Total"]
    assert [second[name] for name in columns] == ["student2@example.com", 55.5, 1, "", 55.5]

    open_course(instructor, "History")
    instructor.sees("55.5")


def on_the_course_s_clock(hours_from_now):
    return f"{datetime.now(ZONE) + timedelta(hours=hours_from_now):%Y-%m-%dT%H:%M}"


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
