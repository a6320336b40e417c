"""The package as a user gets it: installed into a fresh environment, run outside the checkout."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin

import httpx
import pytest

from grader.handout.wheel import client_wheel
from tests.stack import environment, running_stack

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
SOLUTION = """
def golden_section(f, a, b, eps):
    ratio = (5 ** 0.5 - 1) / 2
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    f_left, f_right = f(left), f(right)
    while b - a > eps:
        if f_left < f_right:
            b, right, f_right = right, left, f_left
            left = b - ratio * (b - a)
            f_left = f(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + ratio * (b - a)
            f_right = f(right)
    return (a + b) / 2
"""
OUTSIDE = {"PYTHONPATH": None, "VIRTUAL_ENV": None, "PYTHONDONTWRITEBYTECODE": None}


def run(*command, cwd, env=None):
    done = subprocess.run(
        command, cwd=cwd, env=environment(OUTSIDE | (env or {})), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def uv():
    path = shutil.which("uv") or shutil.which(ROOT / ".uv/bin/uv")
    assert path, "uv is missing: `make install` fetches it"
    return path


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A repository of the working tree, less what git ignores."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("the packaging tests need git and a git checkout")
    copy = tmp_path_factory.mktemp("repository")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    author = ["-c", "user.name=Sample", "-c", "user.email=sample@example.com"]
    run("git", "init", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Snapshot", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def optgrade(uv, repository, tmp_path_factory):
    home = tmp_path_factory.mktemp("wheel")
    run(uv, "build", "--python", sys.executable, "--out-dir", home, repository, cwd=home)
    return installed(uv, *home.glob("*.whl"), home)


def installed(uv, source, home):
    run(uv, "venv", "--python", sys.executable, "venv", cwd=home)
    # The lock only bounds versions: a dependency that the package fails to declare stays missing.
    lock = ROOT / "requirements.lock"
    run(uv, "pip", "install", "--python", "venv", "--constraint", lock, source, cwd=home)
    return home / "venv/bin/optgrade"


def processes_of(stack):
    """Those that carry the stack's data folder in their environment or command, or work in it."""
    mark, found = os.fsencode(stack.data_dir), []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            traces = [(process / name).read_bytes() for name in ("environ", "cmdline")]
            traces.append(os.fsencode((process / "cwd").readlink()))
        except OSError:
            continue
        if any(mark in trace for trace in traces):
            found.append(process.name)
    return found


def test_grade_runs_outside_the_checkout(optgrade, sandbox, tmp_path):
    (tmp_path / "solution.py").write_text(SOLUTION)
    command = ["grade", "golden-section", "solution.py", "--seed", "1", "--json"]
    data = {"OPTGRADE_DATA_DIR": tmp_path / "data"}
    report = json.loads(run(optgrade, *command, "--sandbox", sandbox.name, cwd=tmp_path, env=data))
    assert (report["status"], report["score"], report["sandbox"]) == ("graded", 100, sandbox.name)


def test_an_install_from_git_has_the_same_files(optgrade, uv, repository, tmp_path):
    def files(command):
        [record] = command.parents[1].glob("lib/*/site-packages/optgrade-*.dist-info/RECORD")
        lines = record.read_text().splitlines()
        return {line for line in lines if not re.match(r"\.\./|optgrade-[^/]*\.dist-info/", line)}

    from_git = installed(uv, f"optgrade @ git+{repository.as_uri()}", tmp_path)
    assert files(from_git) == files(optgrade)
    assert "golden-section" in run(from_git, "tasks", cwd=tmp_path)


def test_demo_serves_and_stops_outside_the_checkout(optgrade, local_sandbox, tmp_path):
    settings = OUTSIDE | {"OPTGRADE_SANDBOX": local_sandbox.name}
    with running_stack(optgrade, cwd=tmp_path, env=settings) as stack:
        with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as client:
            sign_in = client.get(stack.url).raise_for_status()
            assert 'type="password"' in sign_in.text
            assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', sign_in.text)
            assert assets
            for asset in assets:
                assert client.get(urljoin(stack.url, asset)).raise_for_status().content
            name, content = client_wheel()
            assert client.get(f"{stack.url}/client/{name}").content == content
        assert len(processes_of(stack)) >= 4, "launcher, broker, worker and web server"
        stack.process.send_signal(signal.SIGINT)
        stack.process.wait(60)
        assert processes_of(stack) == []
