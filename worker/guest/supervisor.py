"""The guest's parent process. It gives each case a clean fork, and never runs a student's code."""

import contextlib
import ctypes
import gc
import os
import signal
import traceback
from collections.abc import Callable, Sequence
from functools import partial
from typing import NoReturn

from . import wire
from .case import CaseProcess, Pipes
from .codec import pack, unpack
from .leftovers import empty_folders, kill_orphans
from .loader import Importer
from .messages import Case, Done, Source
from .output import hide_paths
from .preload import load_numpy, preload
from .stubs import CallMeter
from .watch import Fork, Watch

_PR_SET_PDEATHSIG, _PR_SET_DUMPABLE, _PR_SET_CHILD_SUBREAPER = 1, 4, 36
_M_ARENA_MAX = -8
_libc = ctypes.CDLL(None)


def die_with_parent(parent: int) -> None:
    _libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(1)


def adopt_orphans() -> None:
    _libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


class Supervisor:
    """Serves one program. `confine_case` runs in each fork before the program does."""

    def __init__(
        self,
        descriptors: tuple[int, int],
        scratch: Sequence[str],
        confine_case: Callable[[], None] = os.setpgrp,
    ) -> None:
        self._wire = descriptors
        self._scratch = scratch
        self._confine_case = confine_case
        self._reader = wire.FrameReader(partial(os.read, descriptors[0]), wire.MAX_FROM_WORKER)
        self._pid = os.getpid()
        self._resting: Fork | None = None
        # Opened now, because a jail hides /proc before `serve`.
        self._statm = os.open("/proc/self/statm", os.O_RDONLY)

    def serve(self) -> None:
        """Run cases until the worker hangs up."""
        self._prepare_process()
        with contextlib.suppress(wire.WireClosed, ConnectionError):
            # A sandbox may be started ahead of its program, and this part needs none.
            load_numpy()
            self._send(wire.HELLO, wire.VERSION)
            source = Source(*unpack(self._await(wire.PROGRAM)))
            preload(source)
            self._importer = Importer(source)
            self._importer.precompile()
            # Otherwise a collection in each fork would copy every page that holds an object.
            gc.freeze()
            gc.enable()
            self._send(wire.READY)
            while True:
                case = Case(*unpack(self._await(wire.CASE)))
                self._send(wire.DONE, pack(self._run(source, case)))

    def _prepare_process(self) -> None:
        _libc.prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)
        adopt_orphans()
        if hasattr(_libc, "mallopt"):
            # Each thread's own arena would reserve 64 MB of the case's memory limit.
            _libc.mallopt(_M_ARENA_MAX, 1)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.chdir(self._scratch[0])
        os.environ["TMPDIR"] = self._scratch[0]
        hide_paths(self._scratch)

    def _send(self, kind: int, payload: bytes = b"") -> None:
        wire.write_all(self._wire[1], wire.frame(kind, payload))

    def _await(self, wanted: int) -> bytes:
        """Skips the answer that a killed case did not live to read."""
        while True:
            kind, payload = self._reader.read()
            if kind == wanted:
                return payload

    def _run(self, source: Source, case: Case) -> Done:
        fork, self._resting = self._resting, None
        if fork and fork.memory_mb != case.memory_mb:
            fork.kill()
            fork.close()
            fork = None
        fork = fork or self._fork(source, case.memory_mb)
        fork.meter.reset()
        watch = Watch(fork, case, self._scratch)
        wire.write_all(fork.orders, wire.frame(wire.CASE, pack(case)))
        done = watch.finish(self._importer.files)
        if watch.rests:
            self._resting = fork
        else:
            fork.close()
            with contextlib.suppress(OSError):
                kill_orphans()
        return done

    def _fork(self, source: Source, memory_mb: int) -> Fork:
        # If either fails this process ends, and the worker starts a new sandbox.
        kill_orphans()
        empty_folders(self._scratch)
        pairs = [os.pipe() for _ in Pipes._fields]
        reading, writing = (Pipes(*ends) for ends in zip(*pairs, strict=True))
        taking, ordering = os.pipe()
        meter = CallMeter()
        if (pid := os.fork()) == 0:
            process = CaseProcess(source, self._importer, self._wire, writing, taking)
            self._become_case(process, memory_mb, meter)
        for pipe in (*writing, taking):
            os.close(pipe)
        return Fork(pid, reading, ordering, meter, memory_mb)

    def _become_case(self, process: CaseProcess, memory_mb: int, meter: CallMeter) -> NoReturn:
        try:
            die_with_parent(self._pid)
            pages = int(os.pread(self._statm, 256, 0).split()[0])
            self._confine_case()
            process.isolate(pages * os.sysconf("SC_PAGE_SIZE"), memory_mb)
            process.run(meter)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)
