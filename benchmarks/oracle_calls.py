"""Times an oracle call against a bare echo on a unix socket.

Run: python benchmarks/oracle_calls.py [local|docker]
"""

import os
import socket
import statistics
import sys
import time
from collections.abc import Sequence

import numpy as np

from reference.limits import Limits
from worker.execution import Ending, Invocation, Program, Runner
from worker.guest.values import Numeric, OracleStub
from worker.sandbox import choose_sandbox

CALLS = 3000
ROUNDS = 15
LIMITS = Limits()
SOURCE = "def ask(f, x, calls):\n    for _ in range(calls):\n        f(x)\n"


class Constant:
    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        return 1.0


def bare_echo() -> float:
    ours, theirs = socket.socketpair()
    if (pid := os.fork()) == 0:
        ours.close()
        while data := theirs.recv(4096):
            theirs.send(data)
        os._exit(0)
    with ours, theirs:
        ours.send(bytes(48))
        ours.recv(4096)
        start = time.perf_counter()
        for _ in range(CALLS):
            ours.send(bytes(48))
            ours.recv(4096)
        elapsed = time.perf_counter() - start
    os.waitpid(pid, 0)
    return elapsed / CALLS


def case(runner: Runner, x: Numeric, calls: int) -> float:
    start = time.perf_counter()
    execution = runner.run(Invocation("ask", (OracleStub("f"), x, calls), LIMITS), Constant())
    assert execution.ending is Ending.RETURNED, execution
    return time.perf_counter() - start


def main() -> None:
    sandbox = choose_sandbox("docker" if "docker" in sys.argv else "local")
    start = time.perf_counter()
    with sandbox.open(Program({"main.py": SOURCE}, "main.py"), LIMITS) as runner:
        print(f"start: {(time.perf_counter() - start) * 1e3:.0f} ms")
        rounds = []
        for _ in range(ROUNDS):
            empty = case(runner, 1.0, 0)
            calls = [(case(runner, x, CALLS) - empty) / CALLS for x in (1.0, np.ones(4))]
            rounds.append((empty, bare_echo(), *calls))
    names = "empty case", "bare echo", "call with a float", "call with a 4-vector"
    for name, times in zip(names, zip(*rounds, strict=True), strict=True):
        print(
            f"{name}: median {statistics.median(times) * 1e6:.1f} µs, best {min(times) * 1e6:.1f}"
        )


if __name__ == "__main__":
    main()
