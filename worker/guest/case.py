"""A fork that runs one case, or a traceless program's cases for as long as they return."""

import contextlib
import faulthandler
import gc
import os
import resource
import signal
import sys
import warnings
from functools import partial
from typing import NamedTuple, NoReturn

import numpy as np

from .codec import pack, unpack
from .forbidden import forbid_imports
from .invocation import failure, invoke, pack_outcome, seed_generators
from .loader import Importer
from .messages import Case, Outcome, Source
from .sites import SiteTeller
from .stubs import CallMeter, OracleClient
from .tracebacks import frames_here
from .wire import MAX_FROM_WORKER, STARTED, FrameReader, frame, write_all

HALT = signal.SIGUSR1
"""Makes a case dump its stack and die, whatever Python code it is running."""

_MAX_FILE_BYTES = 8 * 2**20
_MAX_OPEN_FILES = 64
_REPORTING_MEMORY = 16 * 2**20
# Of the memory limit. Freed memory may still count against the next case, so a process that has
# grown by more is not kept.
_KEPT_GROWTH = 1 / 16


class Pipes(NamedTuple):
    output: int
    outcome: int
    dump: int
    rest: int
    """A byte says that the outcome is whole, and the process ready for another case."""


class CaseProcess:
    def __init__(
        self, source: Source, importer: Importer, wire: tuple[int, int], pipes: Pipes, orders: int
    ) -> None:
        self._source = source
        self._importer = importer
        self._files = importer.files
        self._wire = wire
        self._pipes = pipes
        self._orders = orders
        self._pid = os.getpid()

    def isolate(self, loaded_bytes: int, memory_mb: int) -> None:
        """Take the process's own descriptors, files and limits."""
        self._importer.folder.enter()
        self._take_descriptors()
        faulthandler.enable(self._pipes.dump, all_threads=False)
        faulthandler.register(HALT, self._pipes.dump, all_threads=False, chain=True)
        memory = loaded_bytes + memory_mb * 2**20
        self._reserve = (memory + _REPORTING_MEMORY,) * 2
        self._largest_kept = _peak_bytes() + _KEPT_GROWTH * memory_mb * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory + _REPORTING_MEMORY))
        resource.setrlimit(resource.RLIMIT_FSIZE, (_MAX_FILE_BYTES,) * 2)
        resource.setrlimit(resource.RLIMIT_NOFILE, (_MAX_OPEN_FILES,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        sys.argv = [self._source.entry]
        refuse = partial(self._end_here, "forbidden-import")
        forbid_imports(self._source.forbidden_imports, self._files, refuse)

    def run(self, meter: CallMeter) -> NoReturn:
        orders = FrameReader(partial(os.read, self._orders), MAX_FROM_WORKER)
        while self._source.traceless:
            case = Case(*unpack(orders.read()[1]))
            with warnings.catch_warnings(), np.errstate(), np.printoptions():
                outcome = self._outcome(case, meter)
            if outcome.ending != "returned" or _peak_bytes() > self._largest_kept:
                self._end(outcome)
            self._report(outcome)
            self._importer.forget_program()
            gc.collect()
            os.write(self._pipes.rest, b".")
        case = Case(*unpack(orders.read()[1]))
        # Any other program could use them to outlive its case.
        os.close(self._orders)
        os.close(self._pipes.rest)
        self._end(self._outcome(case, meter))

    def _outcome(self, case: Case, meter: CallMeter) -> Outcome:
        seed_generators(case.seed)
        sites = SiteTeller(self._files) if case.tell_sites else None
        client = OracleClient(self._wire, meter, partial(self._end_here, "call-limit"), sites)
        # Sent last: whatever fails before this is the sandbox's fault, not the student's.
        write_all(self._wire[1], frame(STARTED, pack(case.number)))
        try:
            return invoke(self._importer, case, client)
        except BaseException as error:
            resource.setrlimit(resource.RLIMIT_AS, self._reserve)
            return failure(error, self._files)

    def _take_descriptors(self) -> None:
        os.dup2(self._pipes.output, 1)
        os.dup2(self._pipes.output, 2)
        kept = sorted({2, *self._wire, *self._pipes, self._orders} - {self._pipes.output})
        for low, high in zip(kept, [*kept[1:], kept[-1] + 256], strict=True):
            os.closerange(low + 1, high)
        # Line buffering keeps what was printed before a kill.
        self._stream = open(  # noqa: SIM115
            1, "w", buffering=1, encoding="utf-8", errors="replace", closefd=False
        )
        sys.stdout = sys.stderr = self._stream

    def _end_here(self, ending: str, message: str = "") -> NoReturn:
        self._end(Outcome(ending, error_message=message, frames=frames_here(self._files)))

    def _end(self, outcome: Outcome) -> NoReturn:
        self._report(outcome)
        os._exit(0)

    def _report(self, outcome: Outcome) -> None:
        with contextlib.suppress(Exception):
            self._stream.flush()
        if os.getpid() == self._pid:
            write_all(self._pipes.outcome, pack_outcome(outcome))


def _peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
