"""An oracle call against a bare echo: `python -m benchmarks.oracle_calls [--quick]`.

A program in each real sandbox calls a constant function in a loop, with a float and with a
4-vector, through the oracle that grading uses, so the call log is paid for. The echo is two Python
processes that bounce 48 bytes over a unix socket, which is the transport of both sandboxes here.
A public case also tells its calls' lines; it is timed at its worst, with a new line at each call.

Waking another core costs more than the call, so the scheduler's choice would decide the ratio. Both
pairs of processes are therefore pinned alike: to a core each, and then to one core together. The
echo's far end is in a container or a session of its own, as the sandbox's is.
Rounds alternate the four; a figure is the median over rounds of the median time between calls.
"""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from subprocess import Popen
from time import perf_counter
from unittest.mock import patch

import numpy as np

from benchmarks.figures import Figures, run_alone
from reference.cases import Callback
from reference.limits import Limits
from worker.guest.values import Numeric, OracleStub
from worker.intake.program import Program
from worker.running.call_sites import CallSites
from worker.running.execution import Invocation, Runner
from worker.running.oracle import LoggingOracle
from worker.sandbox import Sandbox, choose_sandbox
from worker.sandbox.docker.container import Container, Launch, Transport
from worker.sandbox.docker.image import PYTHON, Image
from worker.sandbox.jail.fork_server import own_server

LIMITS = Limits()
# A jail may not move itself, and has its core from the fork server.
SOURCE = """
import os
def ask(f, x, calls):
    if os.sched_getaffinity(0) != {CORE}:
        os.sched_setaffinity(0, {CORE})
    for _ in range(calls // 2):
        f(x)
        f(x)
    return True
"""
ECHO = """
import os, socket, sys
os.sched_setaffinity(0, {CORE})
wire = socket.socket(socket.AF_UNIX, fileno=None if sys.argv[1:] else 0)
if sys.argv[1:]:
    wire.connect(sys.argv[2])
while data := wire.recv(256):
    wire.send(data)
"""


@contextmanager
def pinned(pid: int, core: int) -> Iterator[None]:
    before = os.sched_getaffinity(pid)
    os.sched_setaffinity(pid, {core})
    try:
        yield
    finally:
        os.sched_setaffinity(pid, before)


@contextmanager
def echo_beside(sandbox: Sandbox, core: int) -> Iterator[socket.socket]:
    """To an echo that the scheduler sees as it does this sandbox: a container, or a session."""
    command = ("-I", "-S", "-c", ECHO.replace("CORE", str(core)))
    if sandbox.name == "docker":
        launch = Launch(Image.from_environment().tag, (PYTHON, *command), {}, 64, Transport.SOCKET)
        with closing(Container(launch)) as container:
            container.socket.settimeout(None)
            yield container.socket
        return
    ours, theirs = socket.socketpair()
    with theirs, Popen([sys.executable, *command], stdin=theirs, start_new_session=True), ours:
        yield ours


def bare_echo(wire: socket.socket, calls: int) -> float:
    times, message = [], bytes(48)
    for _ in range(calls):
        wire.send(message)
        wire.recv(256)
        times.append(perf_counter())
    return float(np.median(np.diff(times)))


def oracle_call(runner: Runner, x: Numeric, calls: int, *, public: bool = False) -> float:
    times: list[float] = []

    def constant(_: Numeric) -> float:
        times.append(perf_counter())
        return 1.0

    oracle = LoggingOracle({"f": Callback(constant, np.shape(x))}, LIMITS.calls)
    on_site = CallSites(oracle.log).note if public else None
    invocation = Invocation("ask", (OracleStub("f"), x, calls), LIMITS, on_site=on_site)
    execution = runner.run(invocation, oracle)
    if execution.value is not True:
        raise RuntimeError(f"The loop of calls failed: {execution}")
    return float(np.median(np.diff(times)))


def figures_of(sandbox: Sandbox, ours: int, theirs: int, rounds: int, calls: int) -> Figures:
    program = Program({"main.py": SOURCE.replace("CORE", str(theirs))}, "main.py")
    with (
        pinned(own_server().pid, theirs),
        pinned(0, ours),
        sandbox.open(program, LIMITS) as runner,
        echo_beside(sandbox, theirs) as wire,
    ):
        times = [
            (
                bare_echo(wire, calls),
                *(oracle_call(runner, x, calls) for x in (1.0, np.ones(4))),
                oracle_call(runner, np.ones(4), calls, public=True),
            )
            for _ in range(rounds)
        ]
    echo, number, vector, public = np.median(times, axis=0).tolist()
    figures = {
        "echo_us": echo * 1e6,
        "float_call_us": number * 1e6,
        "vector_call_us": vector * 1e6,
        "public_vector_call_us": public * 1e6,
        "float_call_to_echo_ratio": number / echo,
        "vector_call_to_echo_ratio": vector / echo,
    }
    placing = "one_core" if ours == theirs else "two_cores"
    return {f"{placing}_{sandbox.name}_{key}": value for key, value in figures.items()}


def measure(quick: bool) -> Figures:
    rounds, calls = (3, 300) if quick else (15, 2000)
    cores = sorted(os.sched_getaffinity(0))[:2]
    with patch.dict(os.environ, OPTGRADE_DOCKER_TRANSPORT="socket"):
        sandboxes = [choose_sandbox(name) for name in ("local", "docker")]
    figures: Figures = {}
    for theirs in reversed(cores):
        for sandbox in sandboxes:
            figures |= figures_of(sandbox, cores[0], theirs, rounds, calls)
    return figures


if __name__ == "__main__":
    run_alone(measure)
