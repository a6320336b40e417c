"""Every call that a submission made in one case: the evidence that it is judged on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Numeric


class Call(NamedTuple):
    oracle: str
    point: Numeric
    value: Numeric
    indices: NDArray[np.intp] | None = None
    second: Numeric | None = None
    """The number or vector after the point, for an oracle that takes one."""

    @property
    def arguments(self) -> list[Numeric]:
        """As the oracle takes them."""
        extra = self.second if self.indices is None else self.indices.astype(float)
        return [self.point] if extra is None else [self.point, extra]


class CallLog:
    def __init__(self, oracles: tuple[str, ...]) -> None:
        self.oracles = oracles
        self.calls: list[Call] = []
        self.lines: dict[int, tuple[tuple[str, int], ...]] = {}
        """By a call's index, the files and lines that made it, innermost last. They are the
        sandbox's word, so they only advise. A hidden case has none."""

    def __len__(self) -> int:
        return len(self.calls)

    def counts(self) -> dict[str, int]:
        asked = [call.oracle for call in self.calls]
        return {name: asked.count(name) for name in self.oracles}

    def to(self, *oracles: str) -> list[Call]:
        return [call for call in self.calls if call.oracle in oracles]

    def points(self, *oracles: str) -> Matrix:
        """One row for each call to these oracles, in order."""
        return np.array([call.point for call in self.to(*oracles)], dtype=float)
