"""Adds a release to the upgrade tests, by running that release's own code.

    python -m tests.upgrade.record RELEASE CHECKOUT/.venv/bin/optgrade

Run `make install` in a checkout of the release first. This needs the local jail, `pg_dump` and
OPTGRADE_TEST_DATABASE_URL.
"""

import argparse
import gzip
import json
import os
import shutil
import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.postgres import empty_database
from tests.processes import Broker
from tests.upgrade.install import Install
from tests.upgrade.recording import RELEASES, Recording, give_secrets
from tests.upgrade.sample_term import live_through
from tests.upgrade.visiting import finished, visitor


def record(release, executable, server_url):
    recording = Recording(release, on_postgres=bool(server_url))
    recording.folder.mkdir(parents=True)
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="optgrade-")))
        broker = Broker(folder)
        cleanup.callback(broker.stop)
        broker.start()
        database = server_url and cleanup.enter_context(empty_database(server_url))
        install = Install([executable], folder, broker, database)
        give_secrets(install)
        facts = live_through(install)
        facts["message"] = _newest_message(broker)
        recording.save_database(install)
        install.run("backup", recording.backup)
        token = facts["people"]["instructor"]["token"]
        with install.site() as url, install.worker(), visitor(url, token) as staff:
            facts["waiting_run"] = finished(staff, facts["waiting_run"])
        recording.save_facts(facts)
    _refuse_traces(recording, [folder, executable.parents[2], Path.cwd(), _own_name()])


def _newest_message(broker):
    with broker.client() as client:
        message = client.lindex("grading", 0).decode()
    return json.loads(message.replace(_own_name(), "@sample-host"))


def _own_name():
    """As Celery signs a message and names a worker."""
    return f"@{socket.gethostname()}"


def _refuse_traces(recording, traces):
    for file in recording.folder.iterdir():
        content = gzip.decompress(file.read_bytes())
        for trace in traces:
            assert os.fsencode(trace) not in content, f"{file.name} holds {trace}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the name of the new folder")
    parser.add_argument("executable", type=Path, help="the release's optgrade command")
    given = parser.parse_args()
    if not (server_url := os.environ.get("OPTGRADE_TEST_DATABASE_URL")):
        parser.error("set OPTGRADE_TEST_DATABASE_URL: a release is recorded on both databases")
    if (RELEASES / given.release).exists():
        parser.error(f"{given.release} is recorded already, and a release does not change")
    try:
        for server in (None, server_url):
            record(given.release, given.executable.absolute(), server)
    except BaseException:
        shutil.rmtree(RELEASES / given.release, ignore_errors=True)
        raise


if __name__ == "__main__":
    main()
