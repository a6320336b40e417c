"""The driver against scripted guests that break the protocol."""

import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.limits import Limits
from worker.guest import wire
from worker.guest.codec import call_prefix, pack
from worker.guest.messages import Done, Outcome
from worker.guest.values import OracleStub
from worker.intake.program import Program
from worker.running.execution import CallLimitReached, Ending, Frame, Invocation
from worker.sandbox import SandboxError
from worker.sandbox.session import open_session

PROGRAM = Program({"main.py": "pass\n"}, "main.py")
LIMITS = Limits(wall_seconds=0.01)
INVOCATION = Invocation("solve", (OracleStub("f"),), LIMITS)
GREETING = wire.frame(wire.HELLO, wire.VERSION) + wire.frame(wire.READY)
CALL = wire.frame(wire.CALL, call_prefix("f"))


def started(number=1):
    return GREETING + wire.frame(wire.STARTED, pack(number))


def done(outcome, number=1):
    return wire.frame(wire.DONE, pack(Done(number, pack(outcome), "")))


class Scripted:
    def __init__(self, script, hangs=False, killed=False):
        self.socket, self.peer = socket.socketpair()
        self.peer.sendall(script)
        if not hangs:
            self.peer.shutdown(socket.SHUT_WR)
        self.killed = killed
        self.given = script, hangs, killed

    def out_of_memory(self):
        return self.killed

    def diagnostics(self):
        return "no module named numpy"

    def close(self):
        self.socket.close()
        self.peer.close()


class Spent:
    def call(self, name, arguments):
        raise CallLimitReached


def run(*guests):
    """The last guest's script is played again for as long as the driver asks."""
    used = []

    def start():
        used.append(guests[len(used)] if len(used) < len(guests) else Scripted(*used[-1].given))
        return used[-1]

    with open_session(start, PROGRAM, LIMITS) as runner:
        execution = runner.run(INVOCATION, Spent())
    assert all(guest.socket.fileno() == -1 for guest in used)
    return execution


@pytest.mark.parametrize("script", [b"", b"Traceback", wire.frame(wire.HELLO, b"0"), GREETING])
def test_a_guest_that_cannot_begin_is_never_the_students_fault(script):
    with pytest.raises(SandboxError, match="no module named numpy"):
        run(Scripted(script), Scripted(script))


def test_a_guest_lost_between_cases_is_replaced():
    assert run(Scripted(GREETING), Scripted(started() + done(Outcome("returned", 1.0)))).value == 1


@pytest.mark.parametrize(
    "script",
    [
        b"",
        wire.frame(wire.HELLO),
        wire.frame(wire.CALL, call_prefix("hess")),
        wire.frame(wire.CALL, call_prefix("f") + b"\1\xff\xff\xff\xff"),
        done(Outcome("returned"), number=2),
        done(Outcome("passed")),
        done(Outcome("returned", OracleStub("f"))),
        done(Outcome("returned", (1.0,) * 9)),
        done(Outcome("exception", error_type=3)),
    ],
)
def test_a_broken_protocol_is_a_crash(script):
    assert run(Scripted(started() + script)).ending is Ending.CRASH


@given(st.integers(0, 255), st.binary())
def test_any_frame_ends_the_case_without_an_exception(kind, payload):
    execution = run(Scripted(started() + wire.frame(kind, payload)))
    assert execution.ending in (Ending.CRASH, Ending.CALL_LIMIT)


def test_the_worker_keeps_the_wall_limit_itself():
    assert run(Scripted(started() + CALL[:3], hangs=True)).ending is Ending.TIMEOUT


@pytest.mark.parametrize("script", [b"", done(Outcome("crash", error_type="SIGKILL"))])
def test_a_kill_for_memory_is_told_as_such(script):
    assert run(Scripted(started() + script, killed=True)).ending is Ending.MEMORY_LIMIT


@pytest.mark.parametrize("script", [CALL, done(Outcome("returned", 1.0))])
def test_the_call_limit_stands_whatever_follows(script):
    execution = run(Scripted(started() + CALL + script))
    assert (execution.ending, execution.value) == (Ending.CALL_LIMIT, None)


@pytest.mark.parametrize(
    ("script", "killed"),
    [
        (b"", False),
        (b"", True),
        (CALL[:5] + done(Outcome("crash", error_type="SIGKILL")), False),
        (done(Outcome("crash", error_type="SIGTERM")), False),
        (CALL, False),
        (CALL + done(Outcome("crash", error_type="SIGKILL")), False),
    ],
)
def test_a_doubtful_ending_that_does_not_repeat_is_our_fault(script, killed):
    calm = Scripted(started() + done(Outcome("returned", 1.0)))
    with pytest.raises(SandboxError, match="did not repeat"):
        run(Scripted(started() + script, killed=killed), calm)


def test_a_sandbox_that_cannot_be_removed_loses_no_result(caplog):
    class Stuck(Scripted):
        def close(self):
            super().close()
            raise SandboxError("the engine is gone")

    assert run(Stuck(started() + done(Outcome("returned", 1.0)))).value == 1
    assert "the engine is gone" in caplog.text


def test_only_places_in_the_program_are_kept():
    frames = (("main.py", 1), ("main.py", 10**30), ("other.py", 1), "main.py")
    execution = run(Scripted(started() + done(Outcome("exception", frames=frames))))
    assert execution.frames == (Frame("main.py", 1),)
