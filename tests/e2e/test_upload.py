"""A student's way in Chromium, over the real web server, broker, worker and Docker container."""

import pytest
from playwright.sync_api import expect

from reference.catalogue import all_tasks, get_task
from tests.stack import running_stack

GRADING_MS = 90_000
HALF_STEP_NEWTON = """\
import numpy as np

def newton(f, grad, hess, x0, eps):
    print("<b>starting</b>")
    x = np.array(x0, dtype=float)
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - 0.5 * np.linalg.solve(hess(x), g)
    return x
"""


@pytest.fixture(scope="module")
def stack(docker_sandbox, chromium_path):
    with running_stack(env={"OPTGRADE_SANDBOX": "docker"}) as running:
        yield running


@pytest.fixture
def student(page, stack):
    """A signed-in page. The test fails on a console error or a request to another host."""
    errors, requested = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("request", lambda request: requested.append(request.url))
    page.goto(stack.url)
    page.get_by_label("E-mail address").fill(stack.logins["student1"].email)
    page.get_by_label("Password").fill(stack.logins["student1"].password)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Assignments")
    yield page
    assert errors == []
    assert [url for url in requested if not url.startswith(f"{stack.url}/")] == []


def upload(page, slug, source):
    """Upload, and wait for a report that was not in the page as it was loaded."""
    page.get_by_role("link", name=get_task(slug).title, exact=True).click()
    file = {"name": "solution.py", "mimeType": "text/x-python", "buffer": source.encode()}
    page.get_by_label("Python file").set_input_files(file)
    documents = []
    page.on(
        "response", lambda r: r.ok and r.request.is_navigation_request() and documents.append(r)
    )
    page.get_by_role("button", name="Upload and grade").click()
    expect(page.locator("#score")).to_be_visible(timeout=GRADING_MS)
    (loaded,) = documents
    assert 'id="score"' not in loaded.text()


def fits(page):
    return page.evaluate("() => document.documentElement.scrollWidth <= window.innerWidth")


def test_from_sign_in_to_full_marks(student):
    upload(student, "golden-section", get_task("golden-section").reference_source())
    expect(student.locator("#score")).to_have_text("100")
    expect(student.locator("#sandbox")).to_have_text("docker")
    expect(student.locator("#announcement")).to_have_text("Graded: 100 out of 100")

    student.get_by_role("link", name="Assignments").click()
    row = student.get_by_role("row").filter(has_text=get_task("golden-section").title)
    expect(row.locator(".badge")).to_have_text("100")


def test_a_mistake_is_explained_on_a_phone_and_by_keyboard(student):
    student.set_viewport_size({"width": 375, "height": 740})
    upload(student, "newton", HALF_STEP_NEWTON)
    assert 0 < float(student.locator("#score").inner_text()) < 100
    expect(student.locator(".verdict").get_by_text("slow-convergence")).to_be_visible()

    hidden = student.get_by_role("row").filter(has=student.get_by_text("Hidden", exact=True))
    assert hidden.count() >= 10
    expect(hidden.get_by_role("button")).to_have_count(0)

    printed = student.get_by_text("<b>starting</b>").first
    expect(printed).to_be_hidden()
    student.get_by_role("button", expanded=False).first.press("Enter")
    expect(printed).to_be_visible()
    assert fits(student)


def test_every_statement_s_formulas_are_typeset_and_fit_a_phone(student):
    student.set_viewport_size({"width": 375, "height": 740})
    for task in all_tasks():
        student.get_by_role("link", name=task.title, exact=True).click()
        expect(student.locator(".math .katex").first).to_be_visible()
        expect(student.locator(".math:not(:has(.katex)), .katex-error")).to_have_count(0)
        assert fits(student), task.slug
        student.go_back()
