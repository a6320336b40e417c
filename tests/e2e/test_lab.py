"""The lectures' lab, from publishing it to next year's copy, through the pages alone."""

import re
from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np
import pytest
from playwright.sync_api import expect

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
from tests.e2e.visitor import DESKTOP, GRADING_MS, PHONE

pytestmark = pytest.mark.slow

LAB = "Unconstrained minimisation: gradient methods and Newton's method"
ALONE, AUTHOR, TEAMMATE = NAMES = [f"Sample student {n}" for n in (1, 2, 3)]
# The tab ends in a count.
AWAITING = re.compile("^Awaiting")
NEWTON = """\
import numpy as np

def newton(f, grad, hess, x0, eps):
    x = np.array(x0, dtype=float)
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - np.linalg.solve(hess(x), g)
    return x
"""
SPLITTING = """
def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    x, value = x0, f(x0)
    while np.linalg.norm(g := grad(x)) > eps:
        step = alpha0
        while (trial := f(x - step * g)) >= value:
            step *= beta
        x, value = x - step * g, trial
    return x
"""
PDF = b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n1 0 obj <</Type /Catalog>> endobj\n%%EOF\n"
MARKUP = "<img src=x onerror=alert(1)> Why <b>solve</b> & not invert?"
QUESTION, ANSWER = "The conclusions go on overleaf.", "So they do. I have raised the mark."

# Variant 7 is 3x₁² − 2x₁x₂ + 7x₂² − 8x₁ + 16x₂ from (4, −2).
HESSIAN, LINEAR = np.array([[6, -2], [-2, 14]]), np.array([-8, 16])
START, MINIMISER = np.array([Fraction(4), Fraction(-2)]), np.array([1, -1])
# The minimiser's 10 points less the third that is for f there, then 15, 25 and 25 in full.
AUTOMATIC = 10 * 2 / 3 + 15 + 25 + 25
REPORT, REPORT_AGAIN, DEFENCE = (5, 4, 3), (5, 4, 4.5), (4, 2)
TEAM_MARK = AUTOMATIC + sum(REPORT_AGAIN) + sum(DEFENCE)
# The minimiser and Newton's method.
OWN_MARK = 10 + 25
# Out of 60, in tenths. 35 per cent is just where FX starts.
TEAM_TOTAL, OWN_TOTAL = (round(0.6 * TEAM_MARK, 1), "A"), (round(0.6 * OWN_MARK, 1), "FX")


def test_the_lectures_lab(site, new_visitor):
    instructor, author = new_visitor(DESKTOP), new_visitor(DESKTOP)
    alone, teammate = new_visitor(PHONE), new_visitor(PHONE)
    instructor.sign_in(site, INSTRUCTOR)
    create_course(instructor)
    import_roster(instructor, ["A", "B", "B"])
    for student, name in zip((alone, author, teammate), NAMES, strict=True):
        accept(student, invitation_link(instructor, name))

    due = (datetime.now(ZONE) + timedelta(days=10)).replace(hour=18, minute=30)
    publish(instructor, due)
    set_team_and_variants(instructor)

    hand_in_everything(author)
    read_the_comparison(author)
    open_the_team_s_report(teammate)
    expect_mark(teammate, AUTOMATIC)
    hand_in_by_parts(alone)

    instructor.page.set_viewport_size(PHONE)
    mark_by_hand(instructor)
    comment_on_a_line(instructor)
    read_the_comment(author)
    ask_for_a_remark(teammate)
    instructor.page.set_viewport_size(DESKTOP)
    answer_the_request(instructor)
    for student in (teammate, author):
        follow_notice(student, "closed the request for a re-mark")
        expect(student.main.locator("article.thread")).to_contain_text(ANSWER)
        expect_mark(student, TEAM_MARK)
    expect(alone.page.locator("#unread")).to_have_count(0)

    close_and_set_the_scale(instructor)
    instructor.tab("Scores")
    expected = [(OWN_MARK, *OWN_TOTAL), (TEAM_MARK, *TEAM_TOTAL), (TEAM_MARK, *TEAM_TOTAL)]
    for student, name, (_, total, letter) in zip(
        (alone, author, teammate), NAMES, expected, strict=True
    ):
        expect(instructor.row(name).locator(".total")).to_have_text(f"{total:g} {letter}")
        student.home()
        expect(student.main.locator(".total-figures dd")).to_have_text(f"{total:g} / 60 {letter}")
    teammate.follow("How it is counted")
    expect(teammate.row(LAB)).to_contain_text(f"{TEAM_MARK:.2f} / 100")

    columns = ["Full name", LAB, "Course total", "Letter", "Out of"]
    assert [[row[name] for name in columns] for row in export(instructor)] == [
        [name, round(mark, 2), total, letter, 60]
        for name, (mark, total, letter) in zip(NAMES, expected, strict=True)
    ]

    copy_to_next_year(instructor, due)
    author.home()
    expect(author.main).not_to_contain_text("Next year")


def link(visitor, pattern):
    return visitor.main.get_by_role("link", name=re.compile(pattern))


def publish(instructor, due):
    instructor.tab("Assignments")
    instructor.follow("Add a lab")
    ready = instructor.main.locator("form").filter(has_text="Ready to publish")
    ready.get_by_label("Deadline").fill(f"{due:%Y-%m-%dT%H:%M}")
    ready.get_by_label("Greatest team size").fill("2")
    instructor.press("Publish")
    instructor.sees("is now open to students")
    instructor.sees("Points: 100 · Variants: 30")


def set_team_and_variants(instructor):
    instructor.tab("Teams")
    for name in (AUTHOR, TEAMMATE):
        instructor.main.get_by_role("checkbox", name=name).check()
    instructor.field("Team’s name").fill("Sample team")
    instructor.press("Make a team of the ticked")
    expect(instructor.row("Sample team")).to_contain_text(f"{AUTHOR}, {TEAMMATE}")

    instructor.tab("Who has which")
    instructor.field(f"Variant: {ALONE}").fill("13")
    instructor.field(f"Variant: {AUTHOR}").fill("7")
    instructor.press("Save")
    expect(instructor.field(f"Variant: {TEAMMATE}")).to_have_value("7")


def open_lab(student, variant):
    student.open_assignment(LAB)
    expect(student.main.locator("#variant h2")).to_have_text(f"Variant {variant}")
    expect(student.main.locator("#variant .katex")).to_have_count(2)


def type_numbers(student, part, numbers):
    boxes = student.main.get_by_role("group", name=part).get_by_role("textbox").all()
    for box, number in zip(boxes, numbers, strict=True):
        box.fill(str(number))


def steepest_descent():
    """Each multiplier and point of two steps, in exact fractions."""
    x, numbers = START, []
    for _ in range(2):
        g = HESSIAN @ x + LINEAR
        alpha = (g @ g) / (g @ HESSIAN @ g)
        x = x - alpha * g
        numbers += [alpha, *x]
    return numbers


def expect_mark(visitor, points):
    expect(visitor.main.locator("#score")).to_have_text(f"{round(points, 2):g}")


def hand_in_everything(student):
    open_lab(student, 7)
    expect(student.main.locator("#team li")).to_have_text([AUTHOR, TEAMMATE])
    # The least value is −12.
    type_numbers(student, "1. The minimiser", [*MINIMISER, 12])
    *fractions, last = steepest_descent()
    with_comma = f"{float(last):.3f}".replace(".", ",")
    type_numbers(student, "2. Steepest descent by hand", [*fractions, with_comma])
    pdf = {"name": "звіт.pdf", "mimeType": "application/pdf", "buffer": PDF}
    student.field("5. Report").set_input_files(pdf)
    assert student.upload(NEWTON + SPLITTING) == round(AUTOMATIC, 2)

    expect(student.main.locator(".part-title .worth")).to_have_text(
        ["6.67 / 10", "15 / 15", "25 / 25", "25 / 25", "– / 15", "– / 10"]
    )
    typed = student.main.locator(".numbers li")
    expect(typed.locator(".badge")).to_have_text(["Right", "Wrong", *["Right"] * 4])
    expect(typed.locator("code")).to_have_text(
        ["(1; -1)", "12", "1/12", "(7/3; -1/3)", "1/8", "(3/2; -1,167)"]
    )


def read_the_comparison(student):
    table = student.main.get_by_role("table", name="The methods compared")
    expect(table.get_by_role("rowheader")).to_have_text(
        ["Steepest descent by hand", "Step splitting", "Newton's method"]
    )
    by_hand, splitting, newton = (
        row.locator("td").all_inner_texts() for row in table.locator("tbody tr").all()
    )
    error = np.linalg.norm(np.array(steepest_descent()[-2:], dtype=float) - MINIMISER)
    assert by_hand[:2] == ["By hand", "2"]
    assert float(by_hand[3]) == pytest.approx(error, abs=1e-3)
    assert splitting[0] == "Solved" and int(splitting[1]) > 2 and float(splitting[3]) < 0.01
    assert newton == ["Solved", "1", "grad: 2, hess: 1", "≈ 0", "exact in one step"]

    pictures = student.main.locator(".plots img")
    expect(pictures).to_have_count(2)
    for picture in pictures.all():
        picture.scroll_into_view_if_needed()
        expect(picture).not_to_have_js_property("naturalWidth", 0, timeout=GRADING_MS)
    assert student.download(link(student, "^PDF$")).startswith(b"%PDF")
    drawing = student.download(link(student, "^SVG$")).decode()
    assert "Variant 7" in drawing and "exact in one step" in drawing


def open_the_team_s_report(student):
    open_lab(student, 7)
    expect(student.row(AUTHOR)).to_contain_text("Counts")
    student.follow("The report on the last upload")
    expect(student.main.locator(".page-header")).to_contain_text(f"{AUTHOR}, {TEAMMATE}")
    assert student.download(link(student, "звіт.pdf")) == PDF


def hand_in_by_parts(student):
    """Variant 13 is 5x₁² − 4x₁x₂ + 2x₂² + 28x₁ − 4x₂."""
    open_lab(student, 13)
    student.sees("You are in no team")
    expect(student.main.locator(".lab-uploads")).to_have_count(0)
    linear = np.array([28, -4])
    x = np.linalg.solve([[10, -4], [-4, 4]], -linear)
    type_numbers(student, "1. The minimiser", [f"{each:g}" for each in (*x, linear @ x / 2)])
    assert student.hand_in("Upload and grade") == 10
    expect(student.main).not_to_contain_text("The methods compared")

    student.follow(LAB)
    student.click(link(student, "Statement and editor.*Newton"))
    student.editor.press("Control+a")
    student.page.keyboard.insert_text(NEWTON)
    assert student.hand_in("Submit") == OWN_MARK
    expect(student.main.locator(".part-title .worth")).to_have_text(
        ["10 / 10", "– / 15", "– / 25", "25 / 25", "– / 15", "– / 10"]
    )


def give_points(instructor, points):
    expect(instructor.main.get_by_role("heading", level=1)).to_have_text(AUTHOR)
    for box, each in zip(instructor.main.get_by_role("spinbutton").all(), points, strict=True):
        box.fill(str(each))
    instructor.press("Save and next")
    instructor.sees(f"The mark is saved: {AUTHOR}.")


def mark_by_hand(instructor):
    open_course(instructor, AWAITING)
    instructor.click(link(instructor, "Start marking.*Report"))
    instructor.sees("Variant 7")
    assert instructor.download(link(instructor, "Download the file")) == PDF
    instructor.field("Comment").fill("The conclusions are thin.")
    give_points(instructor, REPORT)

    instructor.tab("Marking")
    instructor.click(link(instructor, f"{AUTHOR}, {TEAMMATE}.*Defence"))
    give_points(instructor, DEFENCE)


def comment_on_a_line(instructor):
    open_course(instructor, "Assignments")
    instructor.click(link(instructor, "^Edit"))
    instructor.tab("Uploads")
    instructor.follow(AUTHOR)
    instructor.click(link(instructor, "Open this part’s report.*Newton"))
    link(instructor, "^Comment on line 6$").click()
    expect(instructor.main.locator("#new-quote")).to_have_text(NEWTON.splitlines()[5])
    instructor.field("Comment").fill(MARKUP)
    instructor.press("Send the comment")


def follow_notice(visitor, text):
    visitor.home()
    expect(visitor.page.locator("#unread")).to_be_visible()
    visitor.click(visitor.page.get_by_role("banner").get_by_role("link", name="Notices"))
    visitor.click(visitor.main.get_by_role("button", name=text))


def read_the_comment(student):
    follow_notice(student, "commented on")
    expect(student.main.locator(".comment-text")).to_have_text(MARKUP)
    expect(student.main.locator(".line[data-number='6'] + .line-thread")).to_contain_text(MARKUP)
    expect(student.main.locator(":is(.thread, .line-thread) :is(img, b)")).to_have_count(0)


def ask_for_a_remark(student):
    open_the_team_s_report(student)
    expect_mark(student, AUTOMATIC + sum(REPORT) + sum(DEFENCE))
    student.sees("The conclusions are thin.")
    expect(student.main.locator("#code-threads")).to_contain_text(MARKUP)
    expect(link(student, "^Comments")).to_have_text("Comments 1")
    student.main.get_by_text("Ask for a re-mark").click()
    student.field("Why should the mark change?").fill(QUESTION)
    student.press("Send the request")
    student.sees("Awaits a decision")


def answer_the_request(instructor):
    follow_notice(instructor, f"{TEAMMATE} asked for a re-mark")
    instructor.click(link(instructor, "Mark this part.*Report"))
    give_points(instructor, REPORT_AGAIN)

    open_course(instructor, AWAITING)
    instructor.sees(QUESTION)
    instructor.click(link(instructor, f"{TEAMMATE} · "))
    instructor.field("Your reply").fill(ANSWER)
    instructor.press("Answer and close the request")
    instructor.sees("Request closed")
    instructor.follow("All that awaits the staff")
    instructor.sees("Nothing awaits an answer")


def close_and_set_the_scale(instructor):
    """Students see their letter once all their work has been due."""
    instructor.tab("Assignments")
    instructor.click(link(instructor, "^Edit"))
    instructor.press("Close now")
    open_course(instructor, "Scores")
    instructor.follow("Points and total")
    instructor.field("The total is out of").fill("60")
    instructor.field("Round to").select_option(label="Tenths")
    instructor.press("Save with the ECTS letters")


def copy_to_next_year(instructor, due):
    instructor.tab("Settings")
    instructor.follow("Copy to a new term")
    instructor.field("Title of the new course").fill("Next year")
    instructor.field("Or weeks later").fill("52")
    instructor.press("Preview")
    moved = due + timedelta(weeks=52)
    instructor.sees(f"{moved.day} {moved:%b %Y}, 18:30")
    instructor.press("Copy the course")
    expect(instructor.main.get_by_role("heading", level=1)).to_have_text("Next year")

    instructor.tab("Scores")
    instructor.sees("No students yet")
    instructor.tab("Assignments")
    instructor.click(link(instructor, "^Edit"))
    expect(instructor.field("Deadline")).to_have_value(f"{moved:%Y-%m-%dT%H:%M}")
    instructor.tab("Parts")
    instructor.sees("Points: 100 · Variants: 30")
    instructor.tab("Teams")
    instructor.sees("No teams yet")
    expect(instructor.field("Greatest team size")).to_have_value("2")
    instructor.tab("Uploads")
    instructor.sees("No submissions")
