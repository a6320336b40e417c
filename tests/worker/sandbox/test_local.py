"""What the local jail must do because it shares the host's processes and files."""

import os
import select
import subprocess
import sys
from pathlib import Path

import pydantic
import pytest

import reference
from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Invocation
from worker.sandbox import SandboxUnavailable, choose_sandbox
from worker.sandbox.docker.sandbox import DockerSandbox

LIMITS = Limits(wall_seconds=60)
SOURCE = "import fcntl, os, resource, sys\ndef evaluate(text): return eval(text)"
PROGRAM = Program({"main.py": SOURCE}, "main.py")


def evaluate(runner, text):
    return runner.run(Invocation("evaluate", (text,), LIMITS), None)


@pytest.fixture(scope="module")
def runner(local_sandbox):
    with local_sandbox.open(PROGRAM, LIMITS) as runner:
        yield runner


@pytest.fixture(scope="module")
def bystander():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        yield process
        process.kill()


@pytest.mark.parametrize(
    "text",
    [
        "os.kill(PID, 15)",
        "os.kill(os.getppid(), 0)",
        "fcntl.fcntl(1, fcntl.F_SETOWN, PID)",
        "resource.prlimit(PID, resource.RLIMIT_CORE)",
        "open('/proc/PID/environ')",
        "os.fork()",
        "os.execv(sys.executable, ['python', '-c', ''])",
        f"open({reference.__file__!r})",
        f"open({pydantic.__file__!r})",
    ],
)
def test_the_host_is_out_of_reach(runner, bystander, text):
    assert evaluate(runner, text.replace("PID", str(bystander.pid))).error_type == "PermissionError"
    assert bystander.poll() is None


def test_nothing_of_the_reference_is_loaded(runner):
    assert (
        evaluate(runner, "'reference' in sys.modules or 'pydantic' in sys.modules").value is False
    )


def test_a_jail_is_hidden_from_others_and_removed(local_sandbox, runner):
    with local_sandbox.open(PROGRAM, LIMITS) as other:
        scratch = Path(evaluate(other, "os.getcwd()").value)
        assert evaluate(runner, f"os.listdir('{scratch}')").error_type == "PermissionError"
        evaluate(
            other, "os.mkdir('locked', 0), [(os.mkdir('d'), os.chdir('d')) for _ in range(1500)]"
        )
        assert evaluate(other, "os.listdir()").value == ()
    assert not scratch.parent.exists()


WORKER = """
import sys
from reference.limits import Limits
from worker.execution import Invocation, Program
from worker.guest.values import OracleStub
from worker.sandbox.jail.sandbox import LocalSandbox

class Reporter:
    def call(self, name, arguments):
        print(*map(int, arguments), flush=True)
        return 0.0

source = "import os, time\\ndef hang(f): f(os.getpid(), os.getppid()); time.sleep(60)"
limits = Limits(wall_seconds=60)
with LocalSandbox().open(Program({"main.py": source}, "main.py"), limits) as runner:
    runner.run(Invocation("hang", (OracleStub("f"),), limits), Reporter())
"""


def test_a_jail_dies_with_its_worker(local_sandbox, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", WORKER],
        stdout=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    ) as worker:
        handles = [os.pidfd_open(int(pid)) for pid in worker.stdout.readline().split()]
        worker.kill()
    assert len(handles) == 2
    for handle in handles:
        assert select.select([handle], [], [], 20)[0]
        os.close(handle)


def test_auto_falls_back_to_the_jail(local_sandbox, monkeypatch):
    monkeypatch.setattr(DockerSandbox, "engine_answers", lambda: False)
    assert choose_sandbox().name == "local"


def test_with_no_sandbox_the_error_says_how_to_get_one(monkeypatch):
    monkeypatch.setattr(DockerSandbox, "engine_answers", lambda: False)
    monkeypatch.setattr("platform.machine", lambda: "sparc")
    with pytest.raises(SandboxUnavailable, match=r"install and start Docker.*needs Linux"):
        choose_sandbox()


def test_a_missing_libseccomp_is_named(local_sandbox, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyseccomp", None)
    with pytest.raises(SandboxUnavailable, match="libseccomp2"):
        choose_sandbox("local")


def test_the_package_imports_without_unix_modules():
    blocked = "resource", "fcntl", "termios", "landlock", "pyseccomp"
    code = f"import sys; sys.modules.update(dict.fromkeys({blocked}))\n"
    code += "import worker.sandbox.jail.sandbox"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
