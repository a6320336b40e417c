"""Times an oracle call against a bare echo on a unix socket.

Run: python benchmarks/oracle_calls.py [local|docker]
"""

import os
import socket
import sys
from collections.abc import Sequence
from time import perf_counter

import numpy as np

from reference.limits import Limits
from worker.execution import Ending, Invocation, Program, Runner
from worker.guest.values import Numeric, OracleStub
from worker.sandbox import choose_sandbox

CALLS = 2000
ROUNDS = 15
LIMITS = Limits()
SOURCE = "def ask(f, x, calls):\n    for _ in range(calls):\n        f(x)\n"


class Clock:
    """An oracle that notes when it is called."""

    def __init__(self) -> None:
        self.times: list[float] = []

    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        self.times.append(perf_counter())
        return 1.0


def bare_echo() -> float:
    ours, theirs = socket.socketpair()
    if (pid := os.fork()) == 0:
        ours.close()
        while data := theirs.recv(4096):
            theirs.send(data)
        os._exit(0)
    times, message = [], bytes(48)
    with ours, theirs:
        for _ in range(CALLS):
            ours.send(message)
            ours.recv(4096)
            times.append(perf_counter())
    os.waitpid(pid, 0)
    return float(np.median(np.diff(times)))


def oracle_call(runner: Runner, x: Numeric) -> float:
    clock = Clock()
    execution = runner.run(Invocation("ask", (OracleStub("f"), x, CALLS), LIMITS), clock)
    assert execution.ending is Ending.RETURNED, execution
    return float(np.median(np.diff(clock.times)))


def empty_case(runner: Runner) -> float:
    start = perf_counter()
    runner.load(["ask"], LIMITS)
    return perf_counter() - start


def main() -> None:
    sandbox = choose_sandbox("docker" if "docker" in sys.argv else "local")
    start = perf_counter()
    with sandbox.open(Program({"main.py": SOURCE}, "main.py"), LIMITS) as runner:
        print(f"start: {(perf_counter() - start) * 1e3:.0f} ms")
        points = 1.0, np.ones(4)
        rounds = [
            (empty_case(runner), bare_echo(), *(oracle_call(runner, x) for x in points))
            for _ in range(ROUNDS)
        ]
    names = "empty case", "bare echo", "call with a float", "call with a 4-vector"
    for name, seconds in zip(names, np.median(rounds, axis=0), strict=True):
        print(f"{name}: {seconds * 1e6:.1f} µs")


if __name__ == "__main__":
    main()
