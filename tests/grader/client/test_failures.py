"""The online commands against a scripted server that misbehaves."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from grader.cli.app import app
from grader.client import credentials
from tests.stack import environment

STEERING = "\x1b[2J\x9b31m\u202e[bold]"
HANG_UP = (None, None)
ASSIGNMENT = {"id": 4, "course": 1, "title": f"Newton {STEERING}"}
FOUND = (200, {"results": [ASSIGNMENT]})
REPORT = {
    "task": "newton",
    "seed": None,
    "sandbox": STEERING,
    "status": "graded",
    "score": 80,
    "criteria": {},
    "findings": [{"code": "inaccurate", "text": {"template": STEERING}}],
}


def run_in(state, **run):
    grade = {"score": 64, "late_days": 2, "penalty": 20}
    return 200, {"id": 9, "size": 5, "current_run": {"state": state, **run}, "grade": grade}


def run(server, command, *script, stdin=None):
    server.script = list(script)
    result = CliRunner().invoke(app, command, input=stdin, catch_exceptions=False, color=True)
    assert not server.script
    assert not set(result.output) & set("\x1b\x9b\u202e")
    return result


def submit(server, *script, options=""):
    return run(server, f"submit newton newton.py {options}", *script)


def test_polling_survives_a_blip(server):
    blip = [HANG_UP, (502, b"<html>"), (429, {"detail": "Slow down."})]
    done = run_in("done", report=REPORT)
    result = submit(server, FOUND, run_in("waiting"), *blip, run_in("running"), done)
    assert result.exit_code == 0
    assert result.stderr.endswith("Waiting for a worker\nGrading\n")
    assert "80 / 100" in result.stdout
    assert "Days late: 2. Penalty: 20%. Score after it: 64." in result.stdout


def test_a_long_outage_says_that_the_upload_is_stored(server):
    result = submit(server, FOUND, run_in("waiting"), *[HANG_UP] * 4)
    assert result.exit_code == 1
    assert "Your upload is stored" in result.stderr


@pytest.mark.parametrize("failure", [HANG_UP, (504, b"")])
def test_an_upload_has_a_key_and_is_sent_once(server, failure):
    assert "may have been stored" in submit(server, FOUND, failure).stderr
    [headers] = [headers for method, _, headers in server.seen if method == "POST"]
    assert len(headers["Idempotency-Key"]) == 36


def test_a_server_that_echoes_keys_gets_the_upload_again_under_the_same_key(server):
    server.echoes = True
    result = submit(server, FOUND, HANG_UP, (504, b""), run_in("done", report=REPORT))
    assert result.exit_code == 0
    lookup, *uploads = (headers["Idempotency-Key"] for _, _, headers in server.seen)
    assert uploads == [uploads[0]] * 3
    assert lookup not in uploads


def test_a_refused_upload_is_not_repeated_even_where_that_is_safe(server):
    server.echoes = True
    assert "Closed." in submit(server, FOUND, (400, {"detail": "Closed."})).stderr
    assert len(server.seen) == 2


def test_repeats_that_fail_keep_the_doubt_about_the_first_upload(server):
    server.echoes = True
    result = submit(server, FOUND, HANG_UP, *[(429, {"detail": "Slow down."})] * 3)
    assert "may have been stored" in result.stderr


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((400, {"file": [f"No attempts left. {STEERING}"]}), "No attempts left. \\x1b[2J"),
        ((401, {"detail": "Revoked."}), "Revoked. Run `optgrade login`."),
        ((413, b"<html>"), "answered 413"),
        ((307, b""), "points to"),
        ((200, b"<html>"), "does not answer as"),
        ((200, {"id": "other"}), "does not answer as"),
        (run_in("failed", fault=STEERING), "no attempt was counted"),
    ],
)
def test_a_refusal_is_plain_and_final(server, answer, words):
    result = submit(server, FOUND, answer)
    assert (result.exit_code, len(server.seen)) == (1, 2)
    assert words in result.stderr


def test_several_courses_need_a_choice(server):
    both = 200, {"results": [ASSIGNMENT, ASSIGNMENT | {"course": 2}]}
    courses = [(200, {"id": 1, "title": "Autumn"}), (200, {"id": 2, "title": "Spring"})]
    assert "--course: 1 for Autumn, 2 for Spring" in submit(server, both, *courses).stderr
    result = submit(server, FOUND, run_in("waiting"), options="--course 1 --no-wait --json")
    assert server.seen[-2][1].endswith("?task=newton&course=1")
    assert json.loads(result.stdout) == run_in("waiting")[1]


def test_login_prompts_and_revokes_the_token_that_it_replaces(server):
    script = (201, {"id": 5, "token": "new"}), (200, {"email": STEERING}), (204, b"")
    result = run(server, "login", *script, stdin="\nstudent1@example.com\nsample-password\n")
    assert "sample-password" not in result.output
    assert credentials.load() == (server.url, "new")
    method, path, headers = server.seen[-1]
    assert (method, path) == ("DELETE", "/api/v1/tokens/current/")
    assert headers["Authorization"] == "Bearer secret"


def test_a_garbled_token_is_neither_sent_nor_shown(server):
    result = run(server, ["login", server.url, "--token", "private\ntail"])
    assert (result.exit_code, server.seen) == (1, [])
    assert "private" not in result.output
    assert credentials.load().token == "secret"


@pytest.mark.parametrize(("answer", "status"), [((401, {}), 0), (HANG_UP, 1)])
def test_logout_always_forgets_the_token(server, answer, status):
    assert run(server, "logout", answer).exit_code == status
    assert credentials.find() is None


def test_this_computer_is_reached_without_a_proxy(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url)
    monkeypatch.setenv("no_proxy", "")
    run(server, "logout", (204, b""))
    # A proxy is asked for the whole address.
    assert server.seen[0][1] == "/api/v1/tokens/current/"


def test_the_client_loads_no_django():
    code = (
        "import sys, grader.cli.app, grader.client.submitting, grader.client.credentials;"
        "sys.exit('django' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], env=environment()).returncode == 0
