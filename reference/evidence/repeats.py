"""Calls that ask an oracle again for what it has already told."""

import numpy as np

from reference.arrays import Matrix
from reference.evidence.trial import Trial

LONGEST_PERIOD = 24
# Points nearer together than this are one point, but for rounding.
LEAST_SPREAD = 1e-9


def repeated_calls(trial: Trial, *oracles: str) -> list[tuple[int, int]]:
    """For each repeat, the indices of the first call and of the repeat."""
    first: dict[tuple[str, bytes], int] = {}
    pairs = (
        (first.setdefault((call.oracle, np.asarray(call.point).tobytes()), index), index)
        for index, call in enumerate(trial.log.calls)
        if call.oracle in oracles
    )
    return [(earlier, index) for earlier, index in pairs if earlier != index]


def period_of(points: Matrix) -> int | None:
    """After how many rows the last ones come round again, if they do so and are not all one."""
    for period in range(2, min(LONGEST_PERIOD, len(points) // 3) + 1):
        tail = points[-3 * period :]
        spread = np.ptp(tail, axis=0).max()
        if spread > LEAST_SPREAD and np.abs(tail[period:] - tail[:-period]).max() < 1e-6 * spread:
            return period
    return None
