"""A term inside Open edX, in Chromium. It is on localhost and we on 127.0.0.1: two sites."""

import os
import time
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from tests.conftest import absent
from tests.e2e.visitor import DESKTOP, HALF_STEP_NEWTON, Visitor
from tests.processes import Process, free_port, until
from tests.stack import running_stack

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
PYTHON = ROOT / ".venv-openedx" / "bin" / "python"
DIRECT = {"no_proxy": "localhost,127.0.0.1"}


@pytest.fixture(scope="module")
def stack(docker_sandbox, chromium_path):
    if not os.access(PYTHON, os.X_OK):
        absent("no Open edX: run `make install-openedx`")
    env = DIRECT | {"OPTGRADE_SANDBOX": "docker", "OPTGRADE_LTI_PRIVATE_HOSTS": "localhost"}
    with running_stack(env=env) as running:
        yield running


@pytest.fixture
def edx(stack, tmp_path):
    port = free_port()
    # Isolated, or the modules beside the script would shadow those of its libraries.
    command = [PYTHON, "-I", ROOT / "tests" / "openedx.py", str(port), stack.url, tmp_path / "db"]
    server = Process(command, tmp_path / "edx.log", DIRECT).start()
    try:
        with httpx.Client(base_url=f"http://localhost:{port}", trust_env=False) as client:
            soon(lambda: server.has_ended() or client.get("/facts/").is_success, "Open edX")
            assert not server.has_ended(), server.output()
            yield client
    finally:
        server.kill()
        print(server.output()[-5000:])


@pytest.fixture
def new_page(browser):
    """In a browser of its own, which must meet nothing that a policy forbids."""
    contexts, blocked = [], []

    def make():
        contexts.append(context := browser.new_context(viewport=DESKTOP))
        context.on(
            "console", lambda each: "Security Policy" in each.text and blocked.append(each.text)
        )
        return context.new_page()

    yield make
    for context in contexts:
        context.close()
    assert blocked == []


def soon(condition, what):
    """Each look is a request, and the workers need the processor."""
    until(lambda: time.sleep(0.5) or condition(), what)


def register(administrator, stack, edx):
    url, facts = str(edx.base_url), edx.get("/facts/").json()
    services = f"{url}/api/lti_consumer/v1"
    administrator.sign_in(stack.url, stack.logins["instructor"])
    administrator.follow("Platforms")
    administrator.follow("Register by hand")
    for label, value in {
        "Name of the platform": "Open edX",
        "Issuer": url,
        "Client ID": facts["client_id"],
        "Authentication request URL": f"{services}/launch/",
        "Access token URL": f"{services}/token/{facts['passport']}",
        "Public keyset URL": f"{services}/public_keysets/{facts['passport']}",
        "Deployment IDs, one a line": "1",
    }.items():
        administrator.field(label).fill(value)
    administrator.press("Save")
    administrator.sees(facts["client_id"])


def deep_link(page, edx):
    page.goto(f"{edx.base_url}/as/0/?pick")
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Create the course").click()
    frame.locator("input[value=newton]").check()
    frame.get_by_role("button", name="Add to the platform").click()
    expect(frame.locator("body")).to_contain_text("successfully saved")
    (item,) = edx.get("/facts/").json()["items"]
    assert item["lineItem"]["resourceId"] == item["custom"]["assignment"] == "newton"


def launch_in_a_frame(page, edx, user):
    page.goto(f"{edx.base_url}/as/{user}/")
    with page.expect_popup() as opened:
        page.frame_locator("iframe").get_by_role("button", name="Open in a new window").click()
    return Visitor(opened.value)


def launch_in_the_window(page, edx, user):
    page.goto(f"{edx.base_url}/as/{user}/?window")
    page.get_by_role("link", name="Open").click()
    page.wait_for_url("**/assignments/**")
    return Visitor(page)


def api_of(visitor, stack):
    visitor.open(f"{stack.url}/account/")
    visitor.field("Token name").fill("Test")
    visitor.press("Create a token")
    headers = {"Authorization": f"Bearer {visitor.main.locator('.secret').inner_text()}"}
    hooks = {"response": [httpx.Response.raise_for_status]}
    options = {"headers": headers, "event_hooks": hooks, "trust_env": False, "timeout": 120}
    return httpx.Client(base_url=f"{stack.url}/api/v1", **options)


def test_from_a_deep_link_to_the_platforms_gradebook(stack, edx, new_page):
    def arrives(score):
        """The unit is worth 10 there."""
        expected = {"user-7": pytest.approx(score / 10, abs=0.006)}
        soon(lambda: edx.get("/facts/").json()["gradebook"] == expected, f"a mark of {score}")

    def calls(word):
        return [status for path, status in edx.get("/facts/").json()["log"] if word in path]

    register(Visitor(new_page()), stack, edx)
    teacher_page = new_page()
    deep_link(teacher_page, edx)

    student = launch_in_a_frame(new_page(), edx, 7)
    student.sees("Newton")
    first = student.upload(HALF_STEP_NEWTON)
    assert 0 < first < 100
    arrives(first)

    teacher = launch_in_the_window(teacher_page, edx, 0)
    with api_of(teacher, stack) as api:
        (submission,) = api.get("/submissions/").json()["results"]
        assignment = f"/assignments/{submission['assignment']}"
        (course,) = api.get("/courses/").json()["results"]
        linked = f"/courses/{course['id']}/lti/"
        soon(lambda: api.get(linked).json()["roster_outcome"]["listed"] == 120, "the roster")
        assert calls("memberships") == [200] * 3
        assert api.get("/enrolments/").json()["count"] == 120

        def mark():
            return api.get(f"{linked}marks/").json()["results"][0]

        weights = {"accuracy": 70, "evaluations": 10, "convergence": 10, "method": 10}
        api.put(f"{assignment}/tests/", json={"weights": weights})
        api.post("/regrades/", json={"assignment": submission["assignment"]})
        soon(lambda: mark()["score"] > first + 5, "the regrade")
        regraded = api.get(f"/submissions/{submission['id']}/").json()["current_run"]["score"]
        arrives(regraded)

        override = f"{assignment}/students/{mark()['student']}/override/"
        api.put(override, json={"score": 87, "comment": "Seen in class"})
        arrives(87)

        edx.get("/facts/?outage=on")
        api.put(override, json={"score": 95, "comment": "A slip"})
        soon(lambda: mark()["problem"] == "busy", "a failed try")
        teacher.open(f"{stack.url}/courses/{course['id']}/platform/")
        teacher.sees("The platform is busy or down.")
        api.put(override, json={"score": 0, "comment": "Copied"})
        edx.get("/facts/?outage=off")
        arrives(0)
    assert set(calls("scores")) == {201, 503}
