"""One case in an ordinary process, on any operating system. Nothing walls it in."""

import io
import os
import sys
import threading
import time
from collections.abc import Sequence
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, NoReturn

from . import wire
from .codec import pack, unpack
from .forbidden import forbid_imports
from .invocation import failure, invoke, overtime, pack_outcome, seed_generators
from .loader import Importer
from .messages import Case, Done, Outcome, Source
from .output import Output, hide_paths
from .preload import LIBRARIES, preload
from .sites import SiteTeller
from .stubs import CallMeter, OracleClient
from .tracebacks import frames_at, frames_here

_TICK_SECONDS = 0.02


class _ServersLibraries(PathFinder):
    """Hides what else is installed here, so that an import fails as it would on the server."""

    @classmethod
    def find_spec(
        cls, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        known = fullname in LIBRARIES or fullname in sys.stdlib_module_names
        if path is not None or known or fullname.startswith("_sysconfigdata"):
            return super().find_spec(fullname, path, target)
        return None


class _Prints(io.RawIOBase):
    def __init__(self) -> None:
        self.output = Output()
        self.last = time.monotonic()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.output.add(bytes(data))
        self.last = time.monotonic()
        return len(data)


class _Run:
    def __init__(self, source: Source, case: Case, descriptors: tuple[int, int]) -> None:
        self._source = source
        self._importer = Importer(source)
        self._files = self._importer.files
        self._case = case
        self._wire = descriptors
        self._meter = CallMeter()
        self._prints = _Prints()
        self._ending = threading.Lock()

    def run(self) -> NoReturn:
        source = self._source
        hide_paths([os.getcwd()])
        self._importer.folder.enter()
        sys.argv = [source.entry]
        sys.stdout = sys.stderr = io.TextIOWrapper(
            self._prints,
            encoding="utf-8",
            errors="replace",
            newline="\n",
            write_through=True,
        )
        seed_generators(self._case.seed)
        sites = SiteTeller(self._files) if self._case.tell_sites else None
        client = OracleClient(self._wire, self._meter, partial(self._end_here, "call-limit"), sites)
        threading.Thread(target=self._watch, args=(threading.get_ident(),), daemon=True).start()
        try:
            refuse = partial(self._end_here, "forbidden-import")
            forbid_imports(source.forbidden_imports, self._files, refuse)
            outcome = invoke(self._importer, self._case, client)
        except BaseException as error:
            outcome = failure(error, self._files)
        self._end(outcome)

    def _watch(self, thread: int) -> NoReturn:
        started, cpu, breach = time.monotonic(), time.process_time(), None
        while breach is None:
            time.sleep(_TICK_SECONDS)
            now = time.monotonic()
            breach = self._flood() or overtime(
                self._case,
                cpu=time.process_time() - cpu,
                wall=now - started - self._meter.waited(),
                calls=self._meter.calls(),
                printed=self._prints.output.size,
                silence=now - self._prints.last,
            )
        self._end(breach._replace(frames=frames_at(sys._current_frames()[thread], self._files)))

    def _flood(self) -> Outcome | None:
        flooded = self._prints.output.size > self._case.output_bytes
        return Outcome("output-limit") if flooded else None

    def _end_here(self, ending: str, message: str = "") -> NoReturn:
        self._end(Outcome(ending, error_message=message, frames=frames_here(self._files)))

    def _end(self, outcome: Outcome) -> NoReturn:
        # Never released: of the case and its watch, the first to end speaks.
        self._ending.acquire()
        try:
            if flood := self._flood():
                outcome = flood._replace(frames=outcome.frames)
            done = Done(self._case.number, pack_outcome(outcome), self._prints.output.text())
            wire.write_all(self._wire[1], wire.frame(wire.DONE, pack(done)))
        finally:
            os._exit(0)


def main() -> NoReturn:
    """Take a program and a case from standard input, and answer on standard output."""
    descriptors = os.dup(0), os.dup(1)
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    reader = wire.FrameReader(partial(os.read, descriptors[0]), wire.MAX_FROM_WORKER)
    source = Source(*unpack(reader.read()[1]))
    case = Case(*unpack(reader.read()[1]))
    preload(source)
    sys.meta_path[sys.meta_path.index(PathFinder)] = _ServersLibraries
    os.dup2(null, 2)
    wire.write_all(descriptors[1], wire.frame(wire.STARTED))
    _Run(source, case, descriptors).run()
