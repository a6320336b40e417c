"""The guest's parent process. It forks for each case and never runs a student's code."""

import contextlib
import ctypes
import gc
import os
import signal
import tempfile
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
from .watch import Watch

_PR_SET_PDEATHSIG, _PR_SET_DUMPABLE, _PR_SET_CHILD_SUBREAPER = 1, 4, 36
_M_ARENA_MAX = -8
_libc = ctypes.CDLL(None)


def die_with_parent(parent: int) -> None:
    _libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(1)


class Supervisor:
    """Serves one program. `confine_case` runs in each fork before the program does."""

    def __init__(
        self,
        descriptors: tuple[int, int],
        scratch: Sequence[str],
        confine_case: Callable[[], None] = lambda: None,
    ) -> None:
        self._wire = descriptors
        self._scratch = scratch
        self._confine_case = confine_case
        self._reader = wire.FrameReader(partial(os.read, descriptors[0]), wire.MAX_FROM_WORKER)
        self._pid = os.getpid()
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
            preload((text for _, text in source.files), source.forbidden_imports)
            self._importer = Importer(source)
            self._importer.precompile()
            # Otherwise a collection in each fork would copy every page that holds an object.
            gc.freeze()
            self._send(wire.READY)
            while True:
                case = Case(*unpack(self._await(wire.CASE)))
                # If either fails this process ends, and the worker starts a new sandbox.
                kill_orphans()
                empty_folders(self._scratch)
                self._send(wire.DONE, pack(self._run(source, case)))

    def _prepare_process(self) -> None:
        _libc.prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)
        _libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        if hasattr(_libc, "mallopt"):
            # Each thread's own arena would reserve 64 MB of the case's memory limit.
            _libc.mallopt(_M_ARENA_MAX, 1)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.chdir(self._scratch[0])
        tempfile.tempdir = self._scratch[0]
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
        reading, writing = (
            Pipes(*ends) for ends in zip(*(os.pipe() for _ in range(3)), strict=True)
        )
        meter = CallMeter()
        pid = os.fork()
        if pid == 0:
            self._become_case(source, case, writing, meter)
        for pipe in writing:
            os.close(pipe)
        done = Watch(pid, case, reading, meter, self._scratch).finish(dict(source.files))
        for pipe in reading:
            os.close(pipe)
        with contextlib.suppress(OSError):
            kill_orphans()
        return done

    def _become_case(self, source: Source, case: Case, pipes: Pipes, meter: CallMeter) -> NoReturn:
        try:
            os.setpgid(0, 0)
            die_with_parent(self._pid)
            pages = int(os.pread(self._statm, 256, 0).split()[0])
            process = CaseProcess(source, self._importer, case, self._wire, pipes)
            self._confine_case()
            process.isolate(pages * os.sysconf("SC_PAGE_SIZE"))
            # Sent last: whatever fails before this is the sandbox's fault, not the student's.
            self._send(wire.STARTED, pack(case.number))
            process.run(meter)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)
