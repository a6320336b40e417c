"""A trial container, which shows that a transport works and that the memory limit bites."""

from contextlib import closing
from dataclasses import replace

from worker.sandbox.base import SandboxError, SandboxUnavailable
from worker.sandbox.docker.container import START_SECONDS, Container, Launch
from worker.sandbox.docker.engine import faults
from worker.sandbox.docker.image import PYTHON

MEMORY_MB = 64
SCRIPT = f"""
import os, socket, sys
wire = 1
if sys.argv[1] == "--socket":
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(sys.argv[2])
    wire = connection.fileno()
os.write(wire, b"started")
if os.fork() == 0:
    ballast = b"x" * {2 * MEMORY_MB * 2**20}
    os.write(wire, b" unlimited")
else:
    os.wait()
"""


def probe(launch: Launch) -> None:
    """Raises `SandboxUnavailable` when no other transport would help, else `SandboxError`."""
    trial = replace(launch, command=(PYTHON, "-I", "-S", "-c", SCRIPT), memory_mb=MEMORY_MB)
    with closing(Container(trial)) as container, faults("run a trial container"):
        container.socket.settimeout(START_SECONDS)
        with container.socket.makefile("rb") as wire:
            said = wire.read()
        if not said.startswith(b"started"):
            raise SandboxError(f"The container said nothing. {container.diagnostics()}")
    if said.endswith(b"unlimited"):
        raise SandboxUnavailable(
            f"A container limited to {MEMORY_MB} MB could use twice that, so this Docker engine "
            "does not enforce memory limits. Check its cgroup set-up, or use --sandbox local."
        )
