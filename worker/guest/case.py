"""One case, inside the fork that is thrown away after it."""

import contextlib
import faulthandler
import os
import resource
import signal
import sys
from typing import NamedTuple, NoReturn

from .forbidden import forbid_imports
from .invocation import failure, invoke, pack_outcome, seed_generators
from .loader import Importer
from .messages import Case, Outcome, Source
from .sites import SiteTeller
from .stubs import CallMeter, OracleClient
from .tracebacks import frames_here
from .wire import write_all

HALT = signal.SIGUSR1
"""Makes a case dump its stack and die, whatever Python code it is running."""

_MAX_FILE_BYTES = 8 * 2**20
_MAX_OPEN_FILES = 64
_REPORTING_MEMORY = 16 * 2**20


class Pipes(NamedTuple):
    output: int
    outcome: int
    dump: int


class CaseProcess:
    def __init__(
        self, source: Source, importer: Importer, case: Case, wire: tuple[int, int], pipes: Pipes
    ) -> None:
        self._source = source
        self._importer = importer
        self._files = importer.files
        self._case = case
        self._wire = wire
        self._pipes = pipes
        self._pid = os.getpid()

    def isolate(self, loaded_bytes: int) -> None:
        """Take the case's own descriptors, files, limits and seeds."""
        self._importer.folder.enter()
        self._take_descriptors()
        faulthandler.enable(self._pipes.dump, all_threads=False)
        faulthandler.register(HALT, self._pipes.dump, all_threads=False, chain=True)
        memory = loaded_bytes + self._case.memory_mb * 2**20
        self._reserve = (memory + _REPORTING_MEMORY,) * 2
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory + _REPORTING_MEMORY))
        resource.setrlimit(resource.RLIMIT_FSIZE, (_MAX_FILE_BYTES,) * 2)
        resource.setrlimit(resource.RLIMIT_NOFILE, (_MAX_OPEN_FILES,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        sys.argv = [self._source.entry]
        seed_generators(self._case.seed)

    def run(self, meter: CallMeter) -> NoReturn:
        sites = SiteTeller(self._files) if self._case.tell_sites else None
        client = OracleClient(self._wire, meter, lambda: self._end_here("call-limit"), sites)
        try:
            forbid_imports(
                self._source.forbidden_imports,
                self._files,
                lambda module: self._end_here("forbidden-import", module),
            )
            outcome = invoke(self._importer, self._case, client)
        except BaseException as error:
            resource.setrlimit(resource.RLIMIT_AS, self._reserve)
            outcome = failure(error, self._files)
        self._end(outcome)

    def _take_descriptors(self) -> None:
        os.dup2(self._pipes.output, 1)
        os.dup2(self._pipes.output, 2)
        kept = sorted({2, *self._wire, self._pipes.outcome, self._pipes.dump})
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
        with contextlib.suppress(Exception):
            self._stream.flush()
        if os.getpid() == self._pid:
            write_all(self._pipes.outcome, pack_outcome(outcome))
        os._exit(0)
