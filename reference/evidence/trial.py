"""One case as one solver went through it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from functools import wraps
from typing import Any, TypeVar, cast

from reference.cases import Case
from reference.evidence.call_log import CallLog
from reference.theory import Theory

T = TypeVar("T")


class Failure(StrEnum):
    """Why a run gave no answer. It comes from the sandbox: it picks a sentence, never a mark."""

    LIMIT = "limit"
    ARITHMETIC = "arithmetic"
    """It returned NaN, overflowed, divided by zero or met a singular matrix."""
    OTHER = "other"


@dataclass(frozen=True, eq=False)
class Trial:
    case: Case
    log: CallLog
    _: KW_ONLY
    theory: Theory = field(default_factory=Theory)
    answered: bool = False
    answer: Any = None
    failure: Failure | None = None
    out_of_calls: bool = False
    """Whether the limit that it met is that on calls, and not on time or memory."""
    not_finite: Any = None
    """What was returned in place of an answer, where that held NaN or an infinity."""
    reference: Trial | None = None
    """The reference solver on the same case; None on that trial itself."""
    derived: dict[Any, Any] = field(default_factory=dict)
    """What has been read from the log, kept so that the checks share it."""

    @property
    def baseline(self) -> Trial:
        return self.reference or self

    @property
    def eps(self) -> float:
        return float(self.case.arguments["eps"])


def per_trial(read: Callable[[Trial], T]) -> Callable[[Trial], T]:
    """Reads once, and keeps the result in `Trial.derived`."""

    @wraps(read)
    def kept(trial: Trial) -> T:
        if kept not in trial.derived:
            trial.derived[kept] = read(trial)
        return cast(T, trial.derived[kept])

    return kept
