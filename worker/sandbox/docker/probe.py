"""A trial container, which shows that a transport works and that the walls are in force."""

import json
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from worker.sandbox.base import SandboxError, SandboxUnavailable
from worker.sandbox.docker import limits
from worker.sandbox.docker.container import SCRATCH, START_SECONDS, Container, Launch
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

def read(path):
    try:
        with open(path) as file:
            return file.read().strip()
    except OSError:
        return ""

# With no cgroup namespace, version 2 shows the host's whole tree.
own = "/sys/fs/cgroup" + read("/proc/self/cgroup").partition("0::")[2].split("\\n")[0]
folder = own if os.path.isdir(own) else "/sys/fs/cgroup"
mounts = [line.split()[1:3] for line in read("/proc/self/mounts").splitlines()]
seen = {{
    "writable": [
        path for path, kind in mounts
        if kind != "mqueue" and os.path.isdir(path) and os.access(path, os.W_OK)
    ],
    "cgroup": {{name: text for name in {limits.FILES} if (text := read(folder + "/" + name))}},
    "may_gain_privileges": "NoNewPrivs:\\t0" in read("/proc/self/status"),
}}
import json
os.write(wire, b"started" + json.dumps(seen).encode() + b"\\n")
if os.fork() == 0:
    ballast = b"x" * {2 * MEMORY_MB * 2**20}
    os.write(wire, b"unlimited")
else:
    os.wait()
"""


def probe(launch: Launch, info: Mapping[str, Any] | None = None) -> list[str]:
    """The folders that a program could write to, besides its scratch folder.

    `info` is what the engine says of itself. Raises `SandboxUnavailable` when no other transport
    would help, else `SandboxError`.
    """
    trial = replace(launch, command=(PYTHON, "-I", "-S", "-c", SCRIPT), memory_mb=MEMORY_MB)
    with closing(Container(trial)) as container, faults("run a trial container"):
        container.socket.settimeout(START_SECONDS)
        with container.socket.makefile("rb") as wire:
            report, whole, rest = wire.read().partition(b"\n")
        if not (whole and report.startswith(b"started")):
            raise SandboxError(f"The container said nothing. {container.diagnostics()}")
    if rest:
        raise SandboxUnavailable(
            f"A container limited to {MEMORY_MB} MB could use twice that, so this Docker engine "
            "does not enforce memory limits. Check its cgroup set-up, or use --sandbox local."
        )
    seen = json.loads(report.removeprefix(b"started"))
    if missing := limits.missing(seen["cgroup"], MEMORY_MB, info or {}, launch.runtime):
        raise SandboxUnavailable(
            f"This Docker engine cannot limit {', '.join(missing)}. {limits.REMEDY}"
        )
    if seen["may_gain_privileges"]:
        raise SandboxUnavailable(
            "This Docker engine ignores no-new-privileges. Install Docker Engine from your "
            "system's or Docker's own packages, or use --sandbox local."
        )
    return sorted(set(seen["writable"]) - {SCRATCH})
