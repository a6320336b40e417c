"""The client as a student gets it: by the commands of a running site's page."""

import json
import os
import re
import subprocess
import sys

import httpx
import pytest

from reference.catalogue import get_task
from tests.stack import OPTGRADE, environment, running_stack
from tests.test_packaging import OUTSIDE

pytestmark = pytest.mark.slow

MOST_BYTES = 15_000_000
TASK = "golden-section"


def test_a_student_installs_it_logs_in_checks_and_submits(local_sandbox, tmp_path):
    home = tmp_path / "venv"
    settings = OUTSIDE | {"OPTGRADE_DATA_DIR": tmp_path / "data", "LANGUAGE": "en", "COLUMNS": 90}
    if wheels := os.environ.get("OPTGRADE_WHEEL_DIR"):
        settings |= {"PIP_NO_INDEX": 1, "PIP_FIND_LINKS": wheels}

    def run(*words, stdin="", status=0):
        options = {"env": environment(settings), "cwd": tmp_path, "encoding": "utf-8"}
        done = subprocess.run(words, input=stdin, capture_output=True, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    def typed(command, **options):
        program, *words = command.split()
        return run(home / "bin" / program, *words, **options)

    run(sys.executable, "-m", "venv", home)
    empty = set(home.rglob("*"))
    with running_stack(env={"OPTGRADE_SANDBOX": "local"}) as stack:
        page = httpx.get(f"{stack.url}/client/", trust_env=False).text
        install, login, starter, check, submit = re.findall(r'class="secret small">(.*?)<', page)
        typed(install)

        added = [path for path in set(home.rglob("*")) - empty if path.is_file()]
        assert sum(path.stat().st_size for path in added) < MOST_BYTES
        tags = [path.read_text() for path in added if path.name == "WHEEL"]
        assert tags and all("Tag: py3-none-any" in each for each in tags)
        unwanted = r"\.(so|pyd|dll)$|/(catalogue|checks|examples|marking|numpy)/|solver\.py"
        assert [path for path in added if re.search(unwanted, str(path.relative_to(home)))] == []

        email, password = stack.logins["student1"]
        assert email in typed(f"{login} --email {email} --password-stdin", stdin=f"{password}\n")
        token = json.loads((tmp_path / "data/login.json").read_text())["token"]
        headers = {"Authorization": f"Bearer {token}"}
        with httpx.Client(base_url=f"{stack.url}/api/v1/", headers=headers, trust_env=False) as api:
            typed(starter)
            solution = tmp_path / "solution.py"
            assert solution.read_text() == get_task(TASK).starter()
            assert "NotImplementedError" in typed(check)
            solution.write_text(get_task(TASK).reference_source())
            assert json.loads(typed(f"{check} --json"))["score"] == 100
            assert api.get("submissions/").json()["count"] == 0

            printed = typed(submit)
            assert "100 / 100" in printed and "Score after it: 70." in printed
            assert api.get("submissions/").json()["count"] == 1
            by_the_full_command = run(*OPTGRADE, "submit", TASK, solution)
            seconds = re.compile(r"[\d.]+ s$", re.MULTILINE)
            assert seconds.sub("", printed) == seconds.sub("", by_the_full_command)

            (tmp_path / "лаба").mkdir()
            solution.rename(tmp_path / "лаба" / "golden.py")
            api.patch("me/", json={"language": "uk"}).raise_for_status()
            assert "Золотий переріз: 100 / 100" in typed(f"optgrade-client check {TASK} лаба")

            typed("python -m optgrade_client logout")
            assert api.get("me/").status_code == 401
        typed(check, status=1)
