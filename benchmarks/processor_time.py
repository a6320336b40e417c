"""Which part of a running stack has used the processor, by Linux's accounts in /proc."""

import os
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

PROC = Path("/proc")
# By a word of the command. Whatever else a worker starts is a jail or serves one.
PARTS = {"gunicorn": "web", "celery": "worker", "--unixsocket": "broker"}


class Process(NamedTuple):
    pid: int
    command: list[str]
    own_ticks: int
    ended_children_ticks: int


def seconds_by_part(launcher: int) -> dict[str, float]:
    """So far; only a difference means anything. Empty where there is no /proc.

    `clients` is this process. `rest` is all else on the machine: Docker's engine and containers,
    the kernel's threads, and any other load.
    """
    if not (PROC / "stat").exists():
        return {}
    ticks = Counter(dict.fromkeys([*PARTS.values(), "jails"], 0))
    for process in _descendants(launcher, _processes_by_parent()):
        part = next((PARTS[word] for word in process.command if word in PARTS), "jails")
        ticks[part] += process.own_ticks
        ticks["jails" if part == "worker" else part] += process.ended_children_ticks
    tick = 1 / os.sysconf("SC_CLK_TCK")
    seconds = {part: count * tick for part, count in ticks.items()}
    seconds["clients"] = time.process_time()
    return seconds | {"rest": _busy_ticks() * tick - sum(seconds.values())}


def _busy_ticks() -> int:
    user, nice, system, _idle, _waiting, hard, soft = (PROC / "stat").read_text().split()[1:8]
    return sum(map(int, (user, nice, system, hard, soft)))


def _processes_by_parent() -> dict[int, list[Process]]:
    children = defaultdict(list)
    for folder in PROC.glob("[0-9]*"):
        # It may end while it is read.
        with suppress(OSError):
            # The name before these fields is in brackets, and may itself hold some.
            fields = (folder / "stat").read_bytes().rpartition(b")")[2].split()
            user, system, children_user, children_system = map(int, fields[11:15])
            command = os.fsdecode((folder / "cmdline").read_bytes()).split("\0")
            children[int(fields[1])].append(
                Process(int(folder.name), command, user + system, children_user + children_system)
            )
    return children


def _descendants(pid: int, children: dict[int, list[Process]]) -> Iterator[Process]:
    for child in children.get(pid, ()):
        yield child
        yield from _descendants(child.pid, children)
