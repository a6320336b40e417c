"""A student's way in Chromium, over the real web server, broker, worker and Docker container."""

import pytest
from playwright.sync_api import expect

from reference.catalogue import all_tasks, get_task
from tests.e2e.visitor import HALF_STEP_NEWTON, PHONE, SIGN_SLIP_NEWTON, Visitor, watched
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
        expect(student.main.locator("#announcement")).to_have_text("Graded: 100 out of 100")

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
def test_every_statement_s_formulas_are_typeset_and_fit_a_phone(student):
    student.page.set_viewport_size(PHONE)
    links = student.main.get_by_role("table").get_by_role("link")
    urls = dict(links.evaluate_all("links => links.map(link => [link.textContent, link.href])"))
    for task in all_tasks():
        student.page.goto(urls[task.title])
        expect(student.main.locator(".math .katex").first).to_be_visible()
        expect(student.main.locator(".math:not(:has(.katex)), .katex-error")).to_have_count(0)
        student.check_fit()
