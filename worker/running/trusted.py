"""Runs the catalogue's own solvers and examples in this process. Never give it an upload."""

import random
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from reference.limits import Limits
from worker.guest.sites import site_here
from worker.guest.values import Numeric, numeric, plain, realised
from worker.running.execution import (
    BadOracleCall,
    CallLimitReached,
    Ending,
    Execution,
    Invocation,
    Oracle,
    SiteListener,
)


class TrustedRunner:
    """Holds only the call limit: there is no limit on time or memory, and no isolation."""

    def __init__(
        self, namespace: Mapping[str, Any], file: str | None = None, *, seeds: bool = True
    ) -> None:
        """With `file`, the name that the code was compiled under, calls carry their lines. Code
        that never draws from the global generators needs no `seeds` for them."""
        self._namespace = namespace
        self._file = file
        self._seeds = seeds

    @classmethod
    def from_source(cls, source: str, file: str | None = None) -> "TrustedRunner":
        namespace: dict[str, Any] = {"__name__": __name__, "print": lambda *_, **__: None}
        exec(compile(source, file or "<example>", "exec"), namespace)
        return cls(namespace, file)

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        found = all(callable(self._namespace.get(name)) for name in functions)
        return Execution(Ending.RETURNED if found else Ending.MISSING_FUNCTION)

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution:
        if self._file and invocation.on_site:
            oracle = _Locating(oracle, self._file, invocation.on_site)
        arguments = [realised(each, partial(_stub, oracle)) for each in invocation.arguments]
        if self._seeds:
            random.seed(invocation.seed)
            np.random.seed(invocation.seed)
        try:
            value = plain(self._namespace[invocation.function](*arguments))
        except CallLimitReached:
            return Execution(Ending.CALL_LIMIT)
        except Exception as error:
            return Execution(
                Ending.EXCEPTION, error_type=type(error).__name__, error_message=str(error)
            )
        return Execution(Ending.RETURNED, value)


class _Locating:
    def __init__(self, oracle: Oracle, file: str, on_site: SiteListener) -> None:
        self._oracle = oracle
        self._files = {file}
        self._on_site = on_site

    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        self._on_site(site_here(self._files))
        return self._oracle.call(name, arguments)


def _stub(oracle: Oracle, name: str) -> Callable[..., Numeric]:
    def call(*arguments: Any) -> Numeric:
        try:
            value = oracle.call(name, [*map(numeric, arguments)])
        except BadOracleCall as error:
            raise ValueError(str(error)) from None
        return value if isinstance(value, float) else value.copy()

    return call
