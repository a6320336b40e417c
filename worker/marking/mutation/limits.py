"""Ends our own code in this process when it loops or eats memory. It is no sandbox."""

import ast
import resource
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

TICK = "__tick__"
# Far more turns than a right solution takes between two calls.
IDLE_TICKS = 30_000
_DEPTH = 1000
_SIZES = Path("/proc/self/statm")


class OutOfTime(BaseException):
    """Passes through the code's own `except Exception`."""


def with_ticks(module: ast.Module) -> ast.Module:
    """Make each loop and function start by calling `TICK`, on the line of its heading."""
    for node in ast.walk(module):
        if isinstance(node, ast.While | ast.For | ast.FunctionDef):
            tick = ast.Expr(ast.Call(ast.Name(TICK, ast.Load()), [], []))
            for part in ast.walk(tick):
                vars(part).update(lineno=node.lineno, end_lineno=node.lineno)
                vars(part).update(col_offset=0, end_col_offset=0)
            node.body.insert(0, tick)
    return module


def ticker(calls: Callable[[], int]) -> Callable[[], None]:
    """A tick that ends the run after a stretch of `IDLE_TICKS` in which `calls` did not grow."""
    left, seen = IDLE_TICKS, 0

    def tick() -> None:
        nonlocal left, seen
        left -= 1
        if left <= 0:
            if calls() == seen:
                raise OutOfTime
            left, seen = IDLE_TICKS, calls()

    return tick


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    def expire(*_: object) -> NoReturn:
        raise OutOfTime

    previous = signal.signal(signal.SIGPROF, expire)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


@contextmanager
def memory_limit(megabytes: int) -> Iterator[None]:
    """On top of what the process holds already. Only Linux enforces it."""
    if not _SIZES.exists():
        yield
        return
    previous = resource.getrlimit(resource.RLIMIT_AS)
    wanted = int(_SIZES.read_text().split()[0]) * resource.getpagesize() + megabytes * 2**20
    ceilings = [each for each in previous if each != resource.RLIM_INFINITY]
    resource.setrlimit(resource.RLIMIT_AS, (min([wanted, *ceilings]), previous[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, previous)


@contextmanager
def depth_limit() -> Iterator[None]:
    """Counted from here, so that an endless recursion makes the same calls whoever starts it."""
    previous = sys.getrecursionlimit()
    sys.setrecursionlimit(sum(1 for _ in traceback.walk_stack(sys._getframe())) + _DEPTH)
    try:
        yield
    finally:
        sys.setrecursionlimit(previous)
