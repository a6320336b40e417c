"""`optgrade web`. tests/compose runs it in its image."""

import re
import subprocess
from contextlib import contextmanager

import httpx
import pytest

from tests.stack import OPTGRADE, environment

pytestmark = pytest.mark.slow


def refusal(tmp_path, *arguments, **settings):
    env = environment({"OPTGRADE_DATA_DIR": tmp_path, "COLUMNS": 200} | settings)
    command = [*OPTGRADE, "web", *arguments]
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize("address", ["8000", "127.0.0.1", "127.0.0.1:70000"])
def test_a_wrong_address_is_named(tmp_path, address):
    assert f"{address!r} is not HOST:PORT" in refusal(tmp_path, "--bind", address)


def test_a_wrong_setting_is_named(tmp_path):
    assert "OPTGRADE_SANDBOX must be" in refusal(tmp_path, OPTGRADE_SANDBOX="none")


@contextmanager
def serving(tmp_path, **settings):
    command = [*OPTGRADE, "web", "--bind", "127.0.0.1:0", "--processes", "1"]
    env = environment({"OPTGRADE_DATA_DIR": tmp_path} | settings)
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stderr)
            url = next(filter(None, found))[0]
            with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
                yield client
        finally:
            server.terminate()
            server.communicate(timeout=60)
    assert server.returncode == 0


def test_it_serves_a_new_data_folder_until_it_is_told_to_stop(tmp_path):
    with serving(tmp_path, OPTGRADE_PUBLIC_URL="http://127.0.0.1") as client:
        assert client.get("/healthz").status_code == 200
        unknown = {"Authorization": "Bearer optgrade_unknown"}
        assert client.get("/api/v1/me/", headers=unknown).status_code == 401


def test_it_starts_while_the_database_is_down(tmp_path):
    absent = f"postgres://optgrade@/optgrade?host={tmp_path}"
    with serving(tmp_path, DATABASE_URL=absent) as client:
        assert client.get("/healthz").status_code == 200
        assert client.get("/readyz").status_code == 503
