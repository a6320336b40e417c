"""Fixtures for the real parts that tests run on, each skipped where its part is absent."""

import os
import shutil

import pytest
from django.utils import translation
from hypothesis import HealthCheck, settings

from worker.sandbox.base import SandboxUnavailable

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=50,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

# The shell is the same engine with no window to draw, and takes under half the processor time.
CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)


def absent(reason):
    if os.environ.get("OPTGRADE_REQUIRE_SERVICES") == "1":
        pytest.fail(f"{reason} (OPTGRADE_REQUIRE_SERVICES=1 forbids skipping)", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(autouse=True)
def default_language():
    """A request leaves its language active in the thread, and the next test may make none."""
    translation.deactivate()


@pytest.fixture(scope="session")
def docker_sandbox():
    from worker.sandbox.docker.sandbox import DockerSandbox

    if not DockerSandbox.engine_answers():
        absent("no Docker engine answers: start one, or set DOCKER_HOST")
    sandbox = DockerSandbox()
    sandbox.prepare(print)
    return sandbox


@pytest.fixture(scope="session")
def local_sandbox():
    from worker.sandbox.jail.sandbox import LocalSandbox

    try:
        sandbox = LocalSandbox()
        sandbox.prepare(print)
    except SandboxUnavailable as error:
        absent(f"no local jail: {error}")
    return sandbox


@pytest.fixture(scope="session", params=["local", "docker"])
def sandbox(request):
    return request.getfixturevalue(f"{request.param}_sandbox")


@pytest.fixture(scope="session")
def postgres_url():
    url = os.environ.get("OPTGRADE_TEST_DATABASE_URL")
    if not url:
        absent("no PostgreSQL: set OPTGRADE_TEST_DATABASE_URL")
    return url


@pytest.fixture(scope="session")
def chromium_path():
    chosen = os.environ.get("OPTGRADE_CHROMIUM")
    path = next(filter(None, map(shutil.which, [chosen] if chosen else CHROMIUM_NAMES)), None)
    if not path:
        absent("no Chromium: install it, or set OPTGRADE_CHROMIUM to its executable")
    return path


@pytest.fixture(scope="module")
def browser(chromium_path):
    """Module-scoped, since Playwright keeps an event loop running in this thread while it lives.

    Django takes that loop for async code and would refuse every query.
    """
    from playwright.sync_api import sync_playwright

    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        # With no graphics card, Chromium would imitate one.
        chromium = playwright.chromium.launch(executable_path=chromium_path, args=["--disable-gpu"])
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        yield context.new_page()
