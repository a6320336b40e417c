"""A student's day at the command line, against a live server."""

import json
import socket
import stat
import subprocess

import pytest

from grader.client.api import ClientError, server_url
from reference.catalogue import get_task
from tests.stack import OPTGRADE, environment, running_stack

pytestmark = pytest.mark.slow


@pytest.fixture
def optgrade(tmp_path):
    def run(*arguments, stdin=""):
        env = environment({"OPTGRADE_DATA_DIR": tmp_path / "home"})
        command = [*OPTGRADE, *map(str, arguments)]
        return subprocess.run(command, input=stdin, env=env, capture_output=True, text=True)

    return run


def test_login_starter_check_submit_logout(optgrade, local_sandbox, tmp_path):
    solution = tmp_path / "лаба" / "golden.py"
    solution.parent.mkdir()
    with running_stack(env={"OPTGRADE_SANDBOX": "local"}) as stack:
        email, password = stack.logins["student1"]
        login = ("login", f"{stack.url}/sign-in/", "--email", email, "--password-stdin")
        assert "optgrade login" in optgrade("submit", "golden-section", solution).stderr
        assert optgrade(*login, stdin="wrong\n").returncode == 1
        assert email in optgrade(*login, stdin=f"{password}\r\n").stdout
        stored = tmp_path / "home" / "login.json"
        assert stat.S_IMODE(stored.stat().st_mode) == 0o600

        solution.write_text(optgrade("starter", "golden-section").stdout)
        assert "NotImplementedError" in optgrade("check", "golden-section", solution).stdout
        solution.write_text(get_task("golden-section").reference_source())
        assert (
            json.loads(optgrade("check", "golden-section", solution, "--json").stdout)["score"]
            == 100
        )

        printed = optgrade("submit", "golden-section", solution.parent).stdout
        assert "100 / 100" in printed
        assert "Score after it: 70." in printed
        sent = json.loads(optgrade("submit", "golden-section", solution, "--json").stdout)
        assert sent["current_run"]["report"]["score"] == 100

        token = json.loads(stored.read_text())["token"]
        assert optgrade("logout").stdout == "Logged out.\n"
        assert optgrade("login", stack.url, "--token", token).returncode == 1


def test_an_absent_server_is_named(optgrade):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unlistening.getsockname()[1]}"
        assert optgrade("login", url, "--token", "x").stderr.startswith(
            f"optgrade: Cannot reach {url}"
        )


@pytest.mark.parametrize("given", ["ftp://localhost", "https://", "xn--", "localhost:port"])
def test_what_is_no_address_is_refused(given):
    with pytest.raises(ClientError, match="is not an"):
        server_url(given, allow_http=False)


def test_plain_http_to_another_host_is_refused_before_any_request():
    with pytest.raises(ClientError, match="--allow-http"):
        server_url("http://grader.example.edu", allow_http=False)
    assert server_url("grader.example.edu/a/", allow_http=False) == "https://grader.example.edu"
