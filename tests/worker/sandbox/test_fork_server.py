"""Jails that are forked from one server share nothing, and the server leaves nothing."""

import os
import select
import signal
import subprocess
import sys

import pytest

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Invocation
from worker.sandbox.jail.fork_server import own_server

LIMITS = Limits(wall_seconds=60)
SOURCE = """
import os, stat, sys
def evaluate(text): return eval(text)
def sockets():
    found = set()
    for descriptor in range(256):
        try:
            status = os.fstat(descriptor)
        except OSError:
            continue
        if stat.S_ISSOCK(status.st_mode):
            found.add(status.st_ino)
    return len(found)
"""
WORKER = """
import os, sys
from worker.sandbox import standing_sandbox
from worker.sandbox.jail.fork_server import own_server
with standing_sandbox("local"):
    server = own_server().pid
    if os.fork() == 0:
        os.read(int(sys.argv[1]), 1)
        os._exit(0)
    print(server, flush=True)
    input()
"""


def evaluate(sandbox, text, more=""):
    with sandbox.open(Program({"main.py": SOURCE + more}, "main.py"), LIMITS) as runner:
        return runner.run(Invocation("evaluate", (text,), LIMITS), None).value


def test_each_program_gets_a_new_process_which_is_then_gone(local_sandbox):
    server = own_server().pid
    jails = {int(evaluate(local_sandbox, "os.getppid()")) for _ in range(3)}
    assert len(jails - {server}) == 3
    assert own_server().pid == server
    assert not any(os.path.exists(f"/proc/{pid}") for pid in jails)


def test_a_program_inherits_nothing_from_the_one_before(local_sandbox):
    loaded = "'numpy.polynomial' in sys.modules"
    assert evaluate(local_sandbox, loaded, "import numpy.polynomial") is True
    assert evaluate(local_sandbox, loaded) is False


def test_a_jail_holds_no_socket_but_its_wire(local_sandbox):
    assert evaluate(local_sandbox, "sockets()") == 1


def test_a_lost_server_is_replaced(local_sandbox):
    pid = own_server().pid
    os.kill(pid, signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert evaluate(local_sandbox, "1 + 1") == 2
    (own_server().libraries / "numpy").unlink()
    assert evaluate(local_sandbox, "__import__('numpy.polynomial') and 2") == 2


@pytest.mark.parametrize("killed", [True, False])
def test_the_server_ends_with_its_worker_though_a_fork_lives_on(local_sandbox, tmp_path, killed):
    reading, writing = os.pipe()
    with (
        open(reading),
        open(writing, "w"),
        subprocess.Popen(
            [sys.executable, "-c", WORKER, str(reading)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=[reading],
            env=os.environ | {"TMPDIR": str(tmp_path)},
        ) as worker,
        open(os.pidfd_open(int(worker.stdout.readline()))) as server,
    ):
        if killed:
            worker.kill()
        else:
            os.write(worker.stdin.fileno(), b"\n")
            assert worker.wait(60) == 0
            assert list(tmp_path.iterdir()) == []
        assert select.select([server], [], [], 20)[0]
