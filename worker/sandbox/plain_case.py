"""The process that runs one case for `optgrade check`. It uses only what every system has."""

import io
import os
import random
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, NoReturn

import numpy as np

from worker.guest.codec import pack, unpack
from worker.guest.forbidden import forbid_imports
from worker.guest.loader import import_program
from worker.guest.messages import MAX_MESSAGE, Case, Done, Outcome, Source
from worker.guest.output import Output
from worker.guest.preload import preload
from worker.guest.tracebacks import frames_at, frames_of_error
from worker.guest.values import Argument, OracleStub, RandomStub, numeric, plain

_WATCH_SECONDS = 0.05


def run_case(pipe: Connection, source: Source, case: Case) -> None:
    preload(text for _, text in source.files)
    _PlainCase(pipe, source, case).run()


class _Prints(io.TextIOBase):
    def __init__(self, limit: int, stop: Callable[[], NoReturn]) -> None:
        self.kept, self._limit, self._stop = Output(), limit, stop

    def write(self, text: str) -> int:
        self.kept.add(text.encode(errors="replace"))
        if self.kept.size > self._limit:
            self._stop()
        return len(text)


class _PlainCase:
    def __init__(self, pipe: Connection, source: Source, case: Case) -> None:
        self._pipe, self._source, self._case = pipe, source, case
        self._files = dict(source.files)
        self._prints = _Prints(case.output_bytes, lambda: self._halt("output-limit"))
        self._speaking = threading.RLock()
        self._thread = threading.get_ident()
        self._calls = 0

    def run(self) -> NoReturn:
        self._pipe.send_bytes(pack(("started",)))
        threading.Thread(target=self._watch, daemon=True).start()
        sys.stdout = sys.stderr = self._prints
        random.seed(self._case.seed)
        np.random.seed(self._case.seed % 2**32)
        forbid_imports(
            self._source.forbidden_imports,
            self._files,
            lambda module: self._halt("forbidden-import", module),
        )
        try:
            outcome = self._invoke()
        except BaseException as error:
            known = {SystemExit: "exit", MemoryError: "memory-limit"}
            ending = next((end for kind, end in known.items() if isinstance(error, kind)), None)
            said, frames = str(error)[:MAX_MESSAGE], frames_of_error(error, self._files)
            outcome = Outcome(ending or "exception", None, type(error).__name__, said, frames)
        self._end(outcome)

    def _invoke(self) -> Outcome:
        module = import_program(self._files, self._source.entry)
        for name in self._case.functions:
            if not callable(getattr(module, name, None)):
                return Outcome("missing-function", error_message=name)
        if self._case.arguments is None:
            return Outcome("returned")
        function = getattr(module, self._case.functions[0])
        return Outcome("returned", plain(function(*map(self._realise, self._case.arguments))))

    def _realise(self, argument: Argument) -> Any:
        if isinstance(argument, OracleStub):
            return lambda *given: self._ask(argument.name, given)
        return (
            np.random.default_rng(argument.seed) if isinstance(argument, RandomStub) else argument
        )

    def _ask(self, name: str, given: tuple[Any, ...]) -> Any:
        request = pack(("call", name, tuple(map(numeric, given))))
        with self._speaking:
            self._pipe.send_bytes(request)
            reply = unpack(self._pipe.recv_bytes())
            self._calls += 1
        if reply is None:
            self._halt("call-limit")
        if isinstance(reply, str):
            raise ValueError(reply)
        return reply

    def _watch(self) -> None:
        """Only the wall limit is held: a student's computer is not the server's measure."""
        started = time.monotonic()
        while time.monotonic() - started < self._case.wall_seconds + self._calls * 0.002:
            time.sleep(_WATCH_SECONDS)
        self._halt("timeout")

    def _halt(self, ending: str, message: str = "") -> NoReturn:
        frames = frames_at(sys._current_frames()[self._thread], self._files)
        self._end(Outcome(ending, error_message=message, frames=frames))

    def _end(self, outcome: Outcome) -> NoReturn:
        done = Done(self._case.number, pack(outcome), self._prints.kept.text())
        with self._speaking:
            self._pipe.send_bytes(pack(("done", pack(done))))
            os._exit(0)
