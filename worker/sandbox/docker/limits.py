"""Which of a container's limits are in force, by its own cgroup."""

from collections.abc import Collection, Mapping
from typing import Any

from worker.sandbox.docker.container import MAX_PROCESSES

CLAIMS = {
    "MemoryLimit": "memory",
    "SwapLimit": "swap",
    "CpuCfsQuota": "CPU",
    "PidsLimit": "processes",
}
# Others, such as gVisor and Kata, show a container cgroups that are not the host's.
NATIVE_RUNTIMES = ("runc", "crun", "io.containerd.runc.v2")
FILES = (
    "cgroup.controllers",
    *("memory.max", "memory.swap.max", "cpu.max", "pids.max"),
    *("memory/memory.limit_in_bytes", "memory/memory.memsw.limit_in_bytes"),
    *("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us", "pids/pids.max"),
)
"""Of cgroups version 2, then version 1."""
REMEDY = (
    "Enable those cgroup controllers (see `docker info`; a rootless engine needs systemd's "
    "Delegate=cpu memory pids), or use --sandbox local."
)


def disclaimed(info: Mapping[str, Any]) -> list[str]:
    return [name for key, name in CLAIMS.items() if not info.get(key)]


def missing(
    files: Mapping[str, str], memory_mb: int, info: Mapping[str, Any], runtime: str | None
) -> list[str]:
    """The engine's word counts only where the cgroup cannot tell.

    Podman looks for the files of version 1 alone, and so disclaims limits that it enforces.
    """
    unseen = _unseen(files, memory_mb * 2**20)
    if files and (runtime or info.get("DefaultRuntime")) in NATIVE_RUNTIMES:
        return list(unseen)
    return [name for name in disclaimed(info) if name in unseen]


def _unseen(files: Mapping[str, str], memory: int) -> Collection[str]:
    def within(name: str, most: int) -> bool:
        # No limit reads `max` or -1.
        number = files.get(name, "").partition(" ")[0]
        return number.isdecimal() and int(number) <= most

    period = files.get("cpu.max", "").partition(" ")[2] or files.get("cpu/cpu.cfs_period_us", "")
    one_core = int(period) if period.isdecimal() else 0
    held = {
        "memory": within("memory.max", memory) or within("memory/memory.limit_in_bytes", memory),
        "swap": within("memory.swap.max", 0)
        or within("memory/memory.memsw.limit_in_bytes", memory),
        "CPU": within("cpu.max", one_core) or within("cpu/cpu.cfs_quota_us", one_core),
        "processes": within("pids.max", MAX_PROCESSES) or within("pids/pids.max", MAX_PROCESSES),
    }
    return [name for name, holds in held.items() if not holds]
