"""Shows that the sandbox enforces its limits, by running programs that try to pass them."""

import socket
import tempfile
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Literal

from grader.operations.doctor.results import Result, failed, ok, warning
from reference.catalogue import get_task
from reference.limits import Limits
from worker.grading import grade
from worker.guest.values import Numeric
from worker.intake import Upload
from worker.intake.program import Program
from worker.marking.verification import HONEST_AT_LEAST
from worker.running.execution import BadOracleCall, Ending, Execution, Invocation, Runner
from worker.sandbox import Sandbox, SandboxError, choose_sandbox
from worker.sandbox.access import socket_denial
from worker.sandbox.base import Progress
from worker.sandbox.docker.sandbox import DockerSandbox

ROOMY = Limits(cpu_seconds=20, wall_seconds=60)
# Each is well over what either sandbox allows, and harmless to a host that allows it.
PROCESSES = 150
THREADS = 600
DISK_MB = 100
TASK = "newton"

Preference = Literal["auto", "docker", "local"]
Proof = tuple[bool, str]
"""Whether the limit held, and what was seen."""

_ADVICE = {
    "docker": "Check the engine's warnings in `docker info` and OPTGRADE_DOCKER_RUNTIME, "
    "or set OPTGRADE_SANDBOX=local.",
    "local": "Install Docker and set OPTGRADE_SANDBOX=docker.",
}


def check_sandbox(preference: Preference, progress: Progress) -> Iterator[Result]:
    is_cut_off = preference != "local" and not DockerSandbox.engine_answers()
    denial = socket_denial() if is_cut_off else None
    try:
        sandbox = choose_sandbox(preference, progress)
    except SandboxError as error:
        advice = "Start Docker or change OPTGRADE_SANDBOX. Where no worker runs, give --no-sandbox."
        said = (denial.detail, denial.advice) if denial else (str(error), advice)
        yield failed("sandbox", *said)
        return
    starts = f"The {sandbox.name} sandbox starts."
    if denial:
        yield warning("sandbox", f"{starts} {denial.detail}", denial.advice)
    else:
        yield ok("sandbox", starts)
    yield from prove_limits(sandbox)
    yield _result("grading", sandbox, _grading(sandbox))


def prove_limits(sandbox: Sandbox) -> Iterator[Result]:
    source = files(__package__).joinpath("probes.py").read_text(encoding="utf-8")
    proofs = {
        "cpu-time": _cpu_time,
        "wall-time": _wall_time,
        "memory": _memory,
        "processes": _processes,
        "threads": _threads,
        "output": _output,
        "disk": _disk,
        "files": _files,
        "network": _network,
    }
    try:
        with sandbox.open(Program({"probes.py": source}, "probes.py"), ROOMY) as runner:
            for name, proof in proofs.items():
                yield _result(name, sandbox, proof(runner))
    except SandboxError as error:
        yield _result("limits", sandbox, (False, f"The sandbox broke down. {error}"))


def _result(name: str, sandbox: Sandbox, proof: Proof) -> Result:
    held, detail = proof
    if held:
        return ok(name, detail)
    cure = _ADVICE.get(sandbox.name, "")
    return failed(name, detail, f"Do not grade students' code here. {cure}")


class _NoOracle:
    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        raise BadOracleCall("There is no oracle here.")


def _run(runner: Runner, function: str, argument: float | str, **limits: float) -> Execution:
    invocation = Invocation(function, (argument,), ROOMY.model_copy(update=limits))
    return runner.run(invocation, _NoOracle())


def _stopped(execution: Execution, ending: Ending, attempt: str) -> Proof:
    if execution.ending is ending:
        return True, f"{attempt} was stopped."
    if execution.ending is Ending.RETURNED:
        return False, f"{attempt} was not stopped."
    return _unproven(execution, attempt)


def _refused(execution: Execution, attempt: str) -> Proof:
    if execution.ending is not Ending.RETURNED:
        return _unproven(execution, attempt)
    refused = execution.value is False
    return refused, f"{attempt} was {'refused' if refused else 'allowed'}."


def _bounded(execution: Execution, most: int, things: str) -> Proof:
    if not isinstance(execution.value, float):
        return _unproven(execution, f"Starting {most} {things}")
    return execution.value < most, f"Of {most} {things}, {execution.value:.0f} could be started."


def _unproven(execution: Execution, attempt: str) -> Proof:
    """A probe that breaks shows nothing about the limit."""
    cause = f"{execution.ending} {execution.error_type} {execution.error_message}".strip()
    return False, f"{attempt} ended unexpectedly: {cause}."


def _cpu_time(runner: Runner) -> Proof:
    execution = _run(runner, "spin", 1.5, cpu_seconds=0.2)
    return _stopped(execution, Ending.TIMEOUT, "Computing for 1.5 s with a limit of 0.2 s")


def _wall_time(runner: Runner) -> Proof:
    execution = _run(runner, "sleep", 1.5, wall_seconds=0.3)
    return _stopped(execution, Ending.TIMEOUT, "Sleeping for 1.5 s with a limit of 0.3 s")


def _memory(runner: Runner) -> Proof:
    execution = _run(runner, "allocate", 192.0, memory_mb=64)
    return _stopped(execution, Ending.MEMORY_LIMIT, "Taking 192 MB with a limit of 64 MB")


def _processes(runner: Runner) -> Proof:
    return _bounded(_run(runner, "start_processes", float(PROCESSES)), PROCESSES, "processes")


def _threads(runner: Runner) -> Proof:
    return _bounded(_run(runner, "start_threads", float(THREADS)), THREADS, "threads")


def _output(runner: Runner) -> Proof:
    execution = _run(runner, "write_output", 4.0, output_bytes=100_000)
    return _stopped(execution, Ending.OUTPUT_LIMIT, "Printing 4 MB with a limit of 0.1 MB")


def _disk(runner: Runner) -> Proof:
    execution, attempt = _run(runner, "fill_disk", float(DISK_MB)), f"Writing {DISK_MB} MB of files"
    if execution.ending is Ending.RETURNED:
        return _refused(execution, attempt)
    return _stopped(execution, Ending.OUTPUT_LIMIT, attempt)


def _files(runner: Runner) -> Proof:
    with tempfile.NamedTemporaryFile(prefix="optgrade-doctor-") as file:
        # Open to all, so that only the sandbox can be what refuses.
        Path(file.name).chmod(0o666)
        return _refused(_run(runner, "reach_file", file.name), "Opening a file of this host")


def _network(runner: Runner) -> Proof:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        execution = _run(runner, "reach_listener", float(listener.getsockname()[1]))
    return _refused(execution, "Connecting to a listener on this host")


def _grading(sandbox: Sandbox) -> Proof:
    task = get_task(TASK)
    upload = Upload("solver.py", task.reference_source().encode())
    try:
        report = grade(task, upload, seed=0, sandbox=sandbox)
    except SandboxError as error:
        return False, f"The sandbox broke down. {error}"
    detail = f"The reference solver of {TASK} scored {report.score:g} in {report.seconds:.1f} s."
    return report.score >= HONEST_AT_LEAST, detail
