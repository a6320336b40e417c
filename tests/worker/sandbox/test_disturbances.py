"""A sandbox that is hit from outside gives the calm result or `SandboxError`, never a failure."""

import os
import select
import signal
import socket
import threading
import time
from contextlib import suppress

import pytest
from docker.errors import APIError

from reference.limits import Limits
from worker.guest.values import OracleStub
from worker.intake.program import Program
from worker.running.execution import Ending, Invocation
from worker.sandbox import SandboxError, session
from worker.sandbox.docker import engine
from worker.sandbox.docker.image import PYTHON
from worker.sandbox.jail.sandbox import _Jail
from worker.sandbox.session import open_session

SOURCE = """
import os
def solve(f):
    try:
        return f(os.getpid(), os.getppid()) + f(0, 0)
    except Exception:
        return -1.0
"""
PROGRAM = Program({"main.py": SOURCE}, "main.py")
LIMITS = Limits(cpu_seconds=20, wall_seconds=60)
SOLVE = Invocation("solve", (OracleStub("f"),), LIMITS)


class Oracle:
    """Does `hit(case, supervisor)` while the case waits for its first answer."""

    def __init__(self, hit=lambda case, supervisor: None):
        self.hit = hit

    def call(self, name, arguments):
        if arguments[0]:
            self.hit(*map(int, arguments))
        return 1.0


class Starter:
    def __init__(self, start):
        self.start = start

    def __call__(self):
        self.guest = self.start()
        return self.guest


def assert_our_fault_then_calm(start, hit):
    with open_session(start, PROGRAM, LIMITS) as runner:
        with pytest.raises(SandboxError):
            runner.run(SOLVE, Oracle(hit))
        assert runner.run(SOLVE, Oracle()).value == 2


@pytest.fixture
def api(docker_sandbox):
    with engine.connect() as client:
        yield client


@pytest.fixture
def containers(docker_sandbox):
    return Starter(lambda: docker_sandbox.start_guest(LIMITS))


@pytest.mark.parametrize(("target", "number"), [(0, "SIGTERM"), (0, "SIGKILL"), (1, "SIGTERM")])
def test_a_signal_to_a_jails_process(local_sandbox, target, number):
    def hit(*pids):
        with open(os.pidfd_open(pids[0])) as case:
            os.kill(pids[target], signal.Signals[number])
            select.select([case], [], [], 60)

    assert_our_fault_then_calm(_Jail, hit)


def test_a_wire_that_closes_towards_the_case_only(local_sandbox):
    jails = Starter(_Jail)
    assert_our_fault_then_calm(jails, lambda *_: jails.guest.socket.shutdown(socket.SHUT_WR))


def test_a_signal_to_a_containers_case_alone(api, containers):
    def hit(case, supervisor):
        command = [PYTHON, "-S", "-c", f"import os; os.kill({case}, 9)"]
        api.exec_start(api.exec_create(containers.guest.id, command))

    assert_our_fault_then_calm(containers, hit)


def test_a_container_removed_between_cases_and_in_one(api, containers):
    def remove(*_):
        # The engine can fail halfway if the lease is renewed just then; the owner must finish.
        with suppress(APIError):
            api.remove_container(containers.guest.id, force=True)

    with open_session(containers, PROGRAM, LIMITS) as runner:
        remove()
        assert runner.load(["solve"], LIMITS).ending is Ending.RETURNED
        with pytest.raises(SandboxError):
            runner.run(SOLVE, Oracle(remove))
    assert api.containers(all=True, filters={"id": containers.guest.id}) == []


UNTIL_PAUSED = """
import time
def solve(f):
    f(1, 1)
    last = now = time.monotonic()
    while now - last < 2:
        time.sleep(0.01)
        last, now = now, time.monotonic()
    time.sleep(0.1)
    return "woke"
"""


@pytest.mark.slow
def test_a_pause_longer_than_the_wall_limit_is_not_the_programs_time(api, containers, monkeypatch):
    monkeypatch.setattr(session, "_GRACE_SECONDS", 60)

    def pause():
        time.sleep(0.1)
        api.pause(containers.guest.id)
        time.sleep(3.5)
        api.unpause(containers.guest.id)

    pauser = threading.Thread(target=pause)
    invocation = Invocation("solve", (OracleStub("f"),), Limits(wall_seconds=3))
    with open_session(containers, Program({"main.py": UNTIL_PAUSED}, "main.py"), LIMITS) as runner:
        execution = runner.run(invocation, Oracle(lambda *_: pauser.start()))
        pauser.join()
    assert execution.value == "woke"


def test_a_container_that_stays_paused_is_our_fault_and_is_removed(api, containers, monkeypatch):
    monkeypatch.setattr(session, "_GRACE_SECONDS", 0.5)
    invocation = Invocation("solve", (OracleStub("f"),), Limits(wall_seconds=1))
    with (
        open_session(containers, PROGRAM, LIMITS) as runner,
        pytest.raises(SandboxError, match="paused from outside"),
    ):
        runner.run(invocation, Oracle(lambda *_: api.pause(containers.guest.id)))
    assert api.containers(all=True, filters={"id": containers.guest.id}) == []
