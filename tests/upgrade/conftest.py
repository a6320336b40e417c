"""Each release, brought to today's code in both ways: its database migrated, its backup restored.

As in all database tests, OPTGRADE_TEST_DATABASE_URL puts PostgreSQL in place of SQLite.
"""

import os
from contextlib import ExitStack
from dataclasses import dataclass

import pytest

from grader.launcher.broker import private_socket
from tests.postgres import empty_database
from tests.processes import Broker
from tests.stack import OPTGRADE
from tests.upgrade.install import Install
from tests.upgrade.recording import Recording, releases
from tests.upgrade.visiting import call, visitor

SERVER_URL = os.environ.get("OPTGRADE_TEST_DATABASE_URL")


@dataclass(frozen=True)
class Upgraded:
    install: Install
    url: str
    restored: bool
    facts: dict
    released_rows: dict
    # These three are read at once, before any test signs in or starts a worker.
    rows: dict
    answers: dict
    gradebook: str


@pytest.fixture(scope="module", params=releases())
def recording(request):
    return Recording(request.param, on_postgres=bool(SERVER_URL))


@pytest.fixture(scope="module", params=["database", "backup"])
def upgraded(request, recording, tmp_path_factory):
    with ExitStack() as cleanup:
        broker = Broker(cleanup.enter_context(private_socket()).parent)
        cleanup.callback(broker.stop)
        broker.start()

        def empty_install():
            database = SERVER_URL and cleanup.enter_context(empty_database(SERVER_URL))
            return Install(OPTGRADE, tmp_path_factory.mktemp("install"), broker, database)

        install, facts = empty_install(), recording.facts()
        recording.unpack_database(install)
        released_rows = install.rows()
        if restored := request.param == "backup":
            install = empty_install()
            install.run("restore", recording.backup)
        else:
            install.run("manage", "migrate")
        rows, url = install.rows(), cleanup.enter_context(install.site())
        with visitor(url, facts["people"]["instructor"]["token"]) as staff:
            answers = {route: call(staff, "GET", route) for route in facts["answers"]}
            gradebook = call(staff, "GET", f"courses/{facts['course']}/gradebook/")
        yield Upgraded(install, url, restored, facts, released_rows, rows, answers, gradebook)


@pytest.fixture
def staff(upgraded):
    with visitor(upgraded.url, upgraded.facts["people"]["instructor"]["token"]) as client:
        yield client
