"""What the figures were measured on."""

import os
import platform
from contextlib import suppress
from pathlib import Path

from worker.sandbox.docker.engine import FAULTS, connect


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe() -> dict[str, str]:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return {
        "processor": _processor(),
        "cores": str(cores()),
        "memory": f"{memory / 2**30:.1f} GiB",
        "system": platform.platform(),
        "python": platform.python_version(),
        "docker": _docker(),
        "load before the run": f"{os.getloadavg()[0]:.2f}",
    }


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _docker() -> str:
    with suppress(*FAULTS), connect(timeout=5) as api:
        info = api.info()
        return f"{info['ServerVersion']}, {info['Driver']}"
    return "no engine answers"
