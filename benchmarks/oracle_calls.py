"""An oracle call against a bare echo: `python -m benchmarks.oracle_calls [--quick]`.

A program in each real sandbox calls a constant function in a loop, with a float and with a
4-vector, through the oracle that grading uses, so the call log is paid for. The echo is two Python
processes that bounce 48 bytes over a unix socket, which is the transport of both sandboxes here.
A public case also tells its calls' lines; it is timed at its worst, with a new line at each call.
Rounds alternate the four; a figure is the median over rounds of the median time between calls.
"""

import os
import socket
import sys
from time import perf_counter
from unittest.mock import patch

import numpy as np

from reference.cases import Callback
from reference.limits import Limits
from worker.guest.values import Numeric, OracleStub
from worker.intake.program import Program
from worker.running.call_sites import CallSites
from worker.running.execution import Ending, Invocation, Runner
from worker.running.oracle import LoggingOracle
from worker.sandbox import Sandbox, choose_sandbox

LIMITS = Limits()
SOURCE = "def ask(f, x, calls):\n    for _ in range(calls // 2):\n        f(x)\n        f(x)\n"


def bare_echo(calls: int) -> float:
    ours, theirs = socket.socketpair()
    if (pid := os.fork()) == 0:
        try:
            ours.close()
            while data := theirs.recv(4096):
                theirs.send(data)
        finally:
            os._exit(0)
    times, message = [], bytes(48)
    with ours, theirs:
        for _ in range(calls):
            ours.send(message)
            ours.recv(4096)
            times.append(perf_counter())
    os.waitpid(pid, 0)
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
    if execution.ending is not Ending.RETURNED:
        raise RuntimeError(f"The loop of calls failed: {execution}")
    return float(np.median(np.diff(times)))


def empty_case(runner: Runner) -> float:
    start = perf_counter()
    runner.load(["ask"], LIMITS)
    return perf_counter() - start


def figures_of(sandbox: Sandbox, rounds: int, calls: int) -> dict[str, float]:
    with sandbox.open(Program({"main.py": SOURCE}, "main.py"), LIMITS) as runner:
        times = [
            (
                empty_case(runner),
                bare_echo(calls),
                *(oracle_call(runner, x, calls) for x in (1.0, np.ones(4))),
                oracle_call(runner, np.ones(4), calls, public=True),
            )
            for _ in range(rounds)
        ]
    empty, echo, number, vector, public = np.median(times, axis=0).tolist()
    return {
        f"{sandbox.name}_empty_case_ms": empty * 1e3,
        f"{sandbox.name}_echo_us": echo * 1e6,
        f"{sandbox.name}_float_call_us": number * 1e6,
        f"{sandbox.name}_vector_call_us": vector * 1e6,
        f"{sandbox.name}_public_vector_call_us": public * 1e6,
        f"{sandbox.name}_float_call_to_echo_ratio": number / echo,
        f"{sandbox.name}_vector_call_to_echo_ratio": vector / echo,
    }


def measure(quick: bool) -> dict[str, float]:
    size = (3, 300) if quick else (15, 2000)
    local = figures_of(choose_sandbox("local"), *size)
    with patch.dict(os.environ, OPTGRADE_DOCKER_TRANSPORT="socket"):
        return local | figures_of(choose_sandbox("docker"), *size)


if __name__ == "__main__":
    for key, value in measure("--quick" in sys.argv).items():
        print(f"{key}: {value:.2f}")
