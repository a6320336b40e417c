"""`optgrade-client` against a scripted site. tests/grader/handout has it against a real one."""

import io
import json
import zipfile
from pathlib import Path

import pytest
from typer.main import get_command

from grader.cli.app import app
from grader.client import app as small
from grader.client import credentials
from grader.client.files import upload_of

FOUND = 200, {"results": [{"id": 4, "course": 1, "title": "Newton", "task": "newton"}]}
ME = 200, {"email": "student1@example.com", "language": ""}
TEXT = 200, b"Newton: 80 / 100\n", "text/plain"
STARTER = 200, "def newton():  # α\n".encode(), "text/x-python"


def practice(status, **fields):
    return 200, {"id": 7, "assignment": 4, "status": status, "report": None} | fields


DONE = practice("done", report={"score": 80})


@pytest.fixture
def client(server, capsys):
    def run(command, *script):
        server.script = list(script)
        status = small.run(command.split(), "0")
        assert not server.script
        return status, *capsys.readouterr()

    return run


def test_check_is_a_practice_run_and_prints_the_site_s_text(client, server):
    script = ME, FOUND, practice("waiting"), (None, None), DONE, TEXT
    status, out, err = client("check newton newton.py", *script)
    assert (status, out) == (0, "Newton: 80 / 100\n")
    assert "no attempt was used" in err
    assert [path for method, path, _ in server.seen if method == "POST"] == ["/api/v1/practice/"]
    assert json.loads(client("check newton newton.py --json", ME, FOUND, DONE)[1]) == {"score": 80}


def test_the_site_may_colour_its_text_but_not_steer_the_terminal(client):
    text = 200, "\x1b[1;31mred\x1b[0m \x1b[2J\x1b[8m\x1b]0;x\x07\r\u202e\n".encode(), "text/plain"
    _, out, _ = client("check newton newton.py", ME, FOUND, DONE, text)
    assert out == "\x1b[1;31mred\x1b[0m \\x1b[2J\\x1b[8m\\x1b]0;x\\x07\\r\\u202e\n"


@pytest.mark.parametrize(
    ("account", "computer", "asked"),
    [("uk", "ru_RU.UTF-8", "uk"), ("", "ru_RU.UTF-8", "ru"), ("", "C", None), ("\n", "C", None)],
)
def test_the_account_s_language_comes_before_the_computer_s(
    client, server, monkeypatch, account, computer, asked
):
    monkeypatch.setenv("LANGUAGE", computer)
    client("check newton newton.py", (200, ME[1] | {"language": account}), FOUND, DONE, TEXT)
    assert {headers["Accept-Language"] for *_, headers in server.seen[1:]} == {asked}


def test_the_starter_never_replaces_a_student_s_work(client):
    assert client("starter newton", ME, FOUND, STARTER)[1] == STARTER[1].decode()
    assert client("starter newton -o new.py", ME, FOUND, STARTER)[0] == 0
    assert Path("new.py").read_bytes() == STARTER[1]
    status, _, err = client("starter newton -o newton.py", ME, FOUND, STARTER)
    assert (status, Path("newton.py").read_text()) == (1, "pass\n")
    assert "newton.py exists" in err


@pytest.mark.parametrize(
    ("command", "script", "words"),
    [
        ("check newton absent.py", [ME, FOUND], "Cannot read absent.py"),
        ("check newton newton.py", [(401, {"detail": "Revoked."})], "Run `optgrade-client login`"),
        ("check newtn newton.py", [ME, (200, {"results": []}), FOUND], "They have: newton."),
        ("check newton newton.py", [ME, FOUND, practice("failed", fault="Ours.")], "Ours."),
        ("check newton newton.py", [ME, FOUND, practice("paused")], "update optgrade"),
        ("check newton newton.py", [ME, FOUND, (429, {"detail": "Wait 9 s."})], "Wait 9 s."),
        ("starter newton", [ME, FOUND, (200, b"<html>", "text/html")], "does not answer as"),
        ("starter newton -o absent/x.py", [ME, FOUND, STARTER], "Cannot write absent"),
    ],
)
def test_a_failure_is_one_line(client, command, script, words):
    status, out, err = client(command, *script)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert err.startswith("optgrade-client: ") and words in err


def test_a_file_past_the_limit_is_not_sent(client):
    with open("large.py", "wb") as file:
        file.truncate(20_000_001)
    assert "larger than 20 MB" in client("submit newton large.py", ME, FOUND)[2]


def test_a_report_that_cannot_be_fetched_leaves_no_doubt_about_the_upload(client):
    run, grade = {"state": "done", "report": {}}, {"score": 1, "late_days": 0, "penalty": 0}
    stored = 201, {"id": 9, "current_run": run, "grade": grade}
    assert (
        "Your upload is stored"
        in client("submit newton newton.py", ME, FOUND, stored, (404, {}))[2]
    )


def test_login_asks_for_what_is_missing(client, server, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n\nstudent1@example.com\n"))
    monkeypatch.setattr(small, "getpass", lambda prompt: "sample-password")
    assert client("login", (201, {"id": 5, "token": "new"}), ME, (204, b""))[0] == 0
    assert credentials.load() == (server.url, "new")
    assert "the input has ended" in client("login")[2]


def test_several_paths_keep_their_folders(tmp_path):
    (tmp_path / "tools").mkdir()
    for name in ("main.py", "tools/step.py"):
        (tmp_path / name).write_text("pass\n")
    upload = upload_of([tmp_path / "main.py", tmp_path / "tools"])
    assert zipfile.ZipFile(io.BytesIO(upload.content)).namelist() == ["main.py", "tools/step.py"]


@pytest.mark.parametrize("name", ["login", "submit", "check"])
def test_it_takes_every_option_of_the_full_command(name, capsys):
    with pytest.raises(SystemExit):
        small.run([name, "--help"], "0")
    told = capsys.readouterr().out
    options = [o for p in get_command(app).commands[name].params for o in p.opts + p.secondary_opts]
    assert [each for each in options if each.startswith("--") and each not in told] == []


def sittings(first_state, **first_standing):
    first = FOUND[1]["results"][0] | {"state": first_state, "resit_of": None}
    resit = first | {"id": 6, "title": "Newton (resit)", "state": "open", "resit_of": 4}
    standing = {"assignment": 4, "attempts": 2, "attempt_limit": None, "extended": False}
    return (200, {"results": [first, resit]}), (200, {"results": [standing | first_standing]})


@pytest.mark.parametrize("script", [sittings("closed"), sittings("open", attempt_limit=2)])
def test_a_resit_is_taken_once_the_first_sitting_is_over(client, server, script):
    assert "Newton (resit)" in client("starter newton", ME, *script, STARTER)[2]
    assert server.seen[-1][1] == "/api/v1/assignments/6/starter/"


@pytest.mark.parametrize("script", [sittings("open"), sittings("closed", extended=True)])
def test_it_asks_while_either_sitting_could_be_meant(client, server, script):
    status, _, err = client("submit newton newton.py", ME, *script)
    assert status == 1 and "--assignment: 4 for Newton, 6 for Newton (resit)." in err
    assert client("starter newton --assignment 4", ME, script[0], STARTER)[0] == 0
    assert server.seen[-1][1] == "/api/v1/assignments/4/starter/"
    assert "no assignment 5" in client("check newton newton.py --assignment 5", ME, script[0])[2]
