"""A student's way in Chromium, over the real web server, broker, worker and Docker container."""

import pytest
from playwright.sync_api import expect

from reference.catalogue import all_tasks, get_task, lecture_tasks
from tests.e2e.visitor import (
    GRADING_MS,
    HALF_STEP_NEWTON,
    PHONE,
    SIGN_SLIP_NEWTON,
    Visitor,
    watched,
)
from tests.stack import running_stack


@pytest.fixture(scope="module")
def stack(docker_sandbox, chromium_path):
    with running_stack(env={"OPTGRADE_SANDBOX": "docker"}) as running:
        yield running


@pytest.fixture
def student(page, stack):
    with watched(page, stack.url):
        visitor = Visitor(page)
        visitor.sign_in(stack.url, stack.logins["student1"])
        yield visitor


def test_from_sign_in_to_full_marks(student):
    task = get_task("golden-section")
    student.open_assignment(task.title)
    assert student.upload(task.reference_source()) == 100
    expect(student.main.locator("#sandbox")).to_have_text("docker")
    # A report that was ready as the page loaded is read with the page, and needs no announcing.
    if student.page.evaluate(
        "performance.getEntriesByType('resource').some(entry => entry.name.includes('/progress/'))"
    ):
        expect(student.main.locator("#announcement")).to_have_text(
            "Graded: 100 out of 100. "
            "The gradebook holds 70 out of 100: this attempt after its late penalty."
        )

    student.follow("Assignments")
    # The sample course had this task due twelve days ago, and takes off 30% at most.
    expect(student.row(task.title).locator("td .badge")).to_have_text("70")


def test_a_mistake_is_explained_on_a_phone_and_by_keyboard(student):
    student.page.set_viewport_size(PHONE)
    student.open_assignment(get_task("newton").title)
    assert 0 < student.upload(HALF_STEP_NEWTON) < 100
    main = student.main
    expect(main.locator(".verdict").get_by_text("slow-convergence")).to_be_visible()

    hidden = main.get_by_role("row").filter(has=student.page.get_by_text("Hidden", exact=True))
    assert hidden.count() >= 10
    expect(hidden.get_by_role("button")).to_have_count(0)

    printed = main.get_by_text("<b>starting</b>").first
    expect(printed).to_be_hidden()
    main.get_by_role("button", expanded=False).first.press("Enter")
    expect(printed).to_be_visible()
    student.check_fit()


def test_a_sign_slip_is_shown_at_its_first_step(student):
    student.page.set_viewport_size(PHONE)
    student.open_assignment(get_task("newton").title)
    assert student.upload(SIGN_SLIP_NEWTON) < 50
    verdict = student.main.locator(".verdict")
    own, method = verdict.locator("tr.marked").first.get_by_role("cell").all_inner_texts()
    assert own != method
    expect(verdict).to_contain_text("Mending it returns about")

    effect = verdict.locator(".effects .message").first
    expect(effect).to_be_hidden()
    verdict.get_by_text("What follows from it").press("Enter")
    expect(effect).to_be_visible()

    panel = student.main.locator(".panel[open]")
    panel.get_by_text("Iteration table").click()
    expect(panel.locator("tr.marked")).to_be_visible()
    verdict.locator(".location a").first.click()
    expect(student.main.locator(".line.failing:target")).to_be_in_viewport()
    student.check_fit()


@pytest.mark.slow
def test_a_wrong_newton_is_run_mended_and_submitted_in_one_attempt(page, stack):
    with watched(page, stack.url):
        student, keys = Visitor(page), page.keyboard
        student.sign_in(stack.url, stack.logins["student2"])
        student.open_assignment(get_task("newton").title)
        main, visits = student.main, []
        page.on("load", visits.append)
        expect(student.editor).to_contain_text("raise NotImplementedError")

        student.write("import numpy as np\n\ndef newton(f, grad, hess, x, eps):\n")
        keys.type("for _ in range(30):\nif np.linalg.norm(g := grad(x)) <= eps:\nbreak\n")
        keys.press("Backspace")
        keys.type("x = x + np.linalg.solve(hess(x), g)\n")
        keys.press("Backspace")
        keys.type("return x")
        assert student.code().splitlines()[2:] == [
            "def newton(f, grad, hess, x, eps):",
            "    for _ in range(30):",
            "        if np.linalg.norm(g := grad(x)) <= eps:",
            "            break",
            "        x = x + np.linalg.solve(hess(x), g)",
            "    return x",
        ]
        keys.press("Control+Enter")

        # The line that asked about the wrong point.
        marked, status = student.editor.locator(".failing"), main.locator("#run-status")
        expect(marked).to_contain_text("grad(x)", timeout=GRADING_MS)
        result = main.get_by_role("region", name="Practice run")
        message = result.locator(".message").first.inner_text()
        assert marked.get_attribute("data-note").startswith(f"{message}\nThis line made the call.")
        expect(status).to_contain_text(f"Line 5: {message}")
        expect(result.locator(".departure tr.marked").first).to_be_visible()
        plot = result.locator(".panel[open] img").first
        plot.scroll_into_view_if_needed()
        expect(plot).not_to_have_js_property("naturalWidth", 0, timeout=GRADING_MS)

        result.get_by_role("link", name="solution.py, line 5").first.press("Enter")
        for key in ["ArrowDown", "ArrowDown", "End", "Home"]:
            keys.press(key)
        for key in [*["ArrowRight"] * len("x = x "), "Delete"]:
            keys.press(key)
        keys.type("-")
        assert student.code().splitlines()[6] == "        x = x - np.linalg.solve(hess(x), g)"
        expect(result).to_contain_text("The code has changed since this run.")
        keys.press("Control+Enter")
        expect(result).to_contain_text("show nothing to fix", timeout=GRADING_MS)
        expect(marked).to_have_count(0)
        assert visits == []

        for key in ("Escape", "Tab", "Tab"):
            keys.press(key)
        expect(main.get_by_role("button", name="Submit")).to_be_focused()
        keys.press("Enter")
        expect(main.locator("#score")).to_have_text("100", timeout=GRADING_MS)
        student.open_assignment(get_task("newton").title)
        expect(student.row("solution.py")).to_have_count(1)
        expect(student.editor).to_contain_text("x = x - np.linalg.solve(hess(x), g)")


@pytest.mark.slow
def test_every_statement_s_formulas_are_typeset_and_fit_a_phone(student):
    student.page.set_viewport_size(PHONE)
    links = student.main.locator(".week table a")
    urls = dict(links.evaluate_all("links => links.map(link => [link.textContent, link.href])"))
    for task in lecture_tasks():
        check_statement(student, urls[task.title])


@pytest.mark.slow
def test_so_are_those_of_the_further_methods_in_the_catalogue(page, stack):
    with watched(page, stack.url):
        instructor = Visitor(page)
        instructor.sign_in(stack.url, stack.logins["instructor"])
        page.set_viewport_size(PHONE)
        for task in all_tasks()[len(lecture_tasks()) :]:
            check_statement(instructor, f"{stack.url}/courses/1/catalogue/{task.slug}/")


def check_statement(visitor, url):
    visitor.page.goto(url)
    expect(visitor.main.locator(".math .katex").first).to_be_visible()
    expect(visitor.main.locator(".math:not(:has(.katex)), .katex-error")).to_have_count(0)
    visitor.check_fit()
