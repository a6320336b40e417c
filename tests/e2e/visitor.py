"""A person at a browser, and what must hold on every page that they meet."""

from contextlib import contextmanager

from playwright.sync_api import expect

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 740}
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
SIGN_SLIP_NEWTON = """\
import numpy as np

def newton(f, grad, hess, x0, eps):
    x = np.array(x0, dtype=float)
    for _ in range(30):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x + np.linalg.solve(hess(x), g)
    return x
"""


@contextmanager
def watched(page, site):
    """Fail on a console error or on a request to another host."""
    errors, requested = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("request", lambda request: requested.append(request.url))
    yield
    assert errors == []
    assert [url for url in requested if not url.startswith(f"{site}/")] == []


def text_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


class Visitor:
    """Acts inside `main`, and checks that a page fits the window on arriving and on leaving."""

    def __init__(self, page):
        self.page = page
        self.main = page.get_by_role("main")

    def check_fit(self):
        self.page.wait_for_load_state()
        excess = self.page.evaluate("document.documentElement.scrollWidth - window.innerWidth")
        assert excess <= 0, f"{self.page.url} is {excess} px wider than the window"

    def open(self, url):
        self.page.goto(url)
        self.check_fit()

    def click(self, target):
        self.check_fit()
        with self.page.expect_navigation(timeout=GRADING_MS):
            target.click()
        # Which weeks are folded depends on the day when the tests run.
        self.main.locator(".week").evaluate_all("weeks => weeks.forEach(week => week.open = true)")
        self.check_fit()

    def home(self):
        self.click(self.page.get_by_role("banner").get_by_role("link", name="optgrade"))

    def follow(self, name):
        self.click(self.main.get_by_role("link", name=name, exact=True))

    def tab(self, name):
        self.click(self.main.locator(".tabs").get_by_role("link", name=name, exact=True))

    def press(self, name):
        self.click(self.main.get_by_role("button", name=name, exact=True))

    def field(self, label):
        return self.main.get_by_label(label, exact=True)

    def row(self, text):
        return self.main.get_by_role("row").filter(has_text=text)

    def sees(self, text, timeout=None):
        expect(self.main).to_contain_text(text, timeout=timeout)

    def sign_in(self, site, login):
        self.open(site)
        self.field("E-mail address").fill(login.email)
        self.field("Password").fill(login.password)
        self.page.keyboard.press("Enter")
        expect(self.main.get_by_role("heading", level=1)).to_have_text("Assignments")

    def open_assignment(self, title):
        self.home()
        self.click(self.main.get_by_role("table").get_by_role("link", name=title, exact=True))

    @property
    def editor(self):
        return self.main.get_by_role("textbox", name="Your code", exact=True)

    def code(self):
        return "\n".join(self.editor.locator(".cm-line").all_text_contents())

    def write(self, text):
        """Type over all that the editor holds, key by key. It indents by itself."""
        self.editor.press("Control+a")
        self.page.keyboard.type(text)

    def download(self, target):
        with self.page.expect_download() as download:
            target.click()
        return download.value.path().read_bytes()

    def upload(self, source):
        self.field("Your files").set_input_files(text_file("solution.py", source))
        return self.hand_in("Upload and grade")

    def hand_in(self, button):
        """Return the score. The report must arrive without a reload, however soon it is ready."""
        documents = []

        def note(response):
            if response.ok and response.request.is_navigation_request():
                documents.append(response.url)

        self.page.on("response", note)
        self.press(button)
        score = self.main.locator(".verdict[data-announce] #score")
        expect(score).to_be_visible(timeout=GRADING_MS)
        self.page.remove_listener("response", note)
        assert len(documents) == 1
        self.check_fit()
        return float(score.inner_text())
