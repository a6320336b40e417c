"""An empty site with one instructor, for tests that build their course through its pages."""

import subprocess
from contextlib import ExitStack

import pytest

from tests.e2e.course import INSTRUCTOR
from tests.e2e.visitor import PHONE, Visitor, watched
from tests.stack import CHEAP_PASSWORDS, OPTGRADE, environment, running_stack


@pytest.fixture(scope="module")
def site(docker_sandbox, chromium_path):
    with running_stack(command="serve", env={"OPTGRADE_SANDBOX": "docker"}) as stack:
        account = CHEAP_PASSWORDS | {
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

        def make(screen=PHONE):
            page = cleanup.enter_context(browser.new_context(viewport=screen)).new_page()
            cleanup.enter_context(watched(page, site))
            return Visitor(page)

        yield make
