"""An instructor makes a task for Powell's method in the browser, and a student hands it in."""

import httpx
import pytest
from playwright.sync_api import expect

from grader.client import app as client
from grader.client import credentials
from tests.e2e import course
from tests.e2e.visitor import DESKTOP, GRADING_MS, text_file
from tests.own_solvers import ONLY_FORWARDS, POWELL, POWELL_BY_PARABOLAS, POWELL_WITH_LISTS

TITLE = "Powell's method"
STATEMENT = "Search along each direction, then along $x_n - x_0$, which replaces one of them."


@pytest.mark.slow
def test_powells_method_with_no_shell(site, new_visitor, tmp_path, monkeypatch, capsys):
    instructor, student = new_visitor(DESKTOP), new_visitor()
    instructor.sign_in(site, course.INSTRUCTOR)
    course.create_course(instructor)
    course.import_roster(instructor, ["A"])
    course.accept(student, course.invitation_link(instructor, "Sample student 1"))

    course.open_course(instructor, "Assignments")
    instructor.follow("Own tasks")
    instructor.follow("New task")
    instructor.field("Title").fill(TITLE)
    instructor.field("Name of the function").fill("powell")
    instructor.field("Statement: English").fill(STATEMENT)
    # It makes the fewest calls, and a solver is run for every grading.
    instructor.field("Solver's file").set_input_files(text_file("powell.py", POWELL_BY_PARABOLAS))
    instructor.field("Solution's file").first.set_input_files(text_file("slip.py", ONLY_FORWARDS))
    instructor.field("It is meant to be").first.select_option("wrong")
    instructor.press("Save and try")
    instructor.sees("Trial passed", timeout=3 * GRADING_MS)
    expect(instructor.row("powell.py").locator(".score")).to_have_text(["100"] * 3)
    expect(instructor.row("slip.py")).to_contain_text("Your run stalls")
    instructor.press("Publish")

    for source in (POWELL, POWELL_WITH_LISTS):
        student.open_assignment(TITLE)
        expect(student.main.locator(".math .katex")).to_be_visible()
        expect(student.editor).to_contain_text("def powell(f, x0, eps):")
        student.sees("There is no mark for the method")
        assert student.upload(source) == 100
        student.sees("There is no mark for the method")

    student.open_assignment(TITLE)
    assert student.upload(ONLY_FORWARDS) < 50
    verdict = student.main.locator(".verdict")
    expect(verdict).to_contain_text("Your run stalls short of eps. Case public-1, step")
    expect(verdict.locator(".location").first).to_contain_text("f(x + t * d)")
    plot = student.main.locator(".panel[open] img").first
    plot.scroll_into_view_if_needed()
    expect(plot).not_to_have_js_property("naturalWidth", 0, timeout=GRADING_MS)

    # The small client knows the task by its slug.
    login = {"email": course.INSTRUCTOR.email, "password": course.INSTRUCTOR.password}
    token = httpx.post(f"{site}/api/v1/tokens/", json=login, trust_env=False).json()["token"]
    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path))
    credentials.save(credentials.Credentials(site, token))
    (solution := tmp_path / "mine.py").write_text(POWELL_BY_PARABOLAS)
    for command in (["starter"], ["check", str(solution)], ["submit", str(solution)]):
        assert client.run([command[0], "own-powell", *command[1:]], "0") == 0
    printed = capsys.readouterr().out
    assert "def powell(f, x0, eps):" in printed
    assert printed.count("100 / 100") == 2
