"""Calls that ask an oracle again for what it has already told."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from reference.arrays import Matrix
from reference.evidence.call_log import Call
from reference.evidence.differences import plain_log
from reference.evidence.iterates.reading import whole_path
from reference.evidence.trial import Trial

LONGEST_PERIOD = 24
# Points nearer together than this are one point, but for rounding.
LEAST_SPREAD = 1e-9
# Two last steps that short, each with a call made twice, and one call to report on the answer.
CALLS_AT_THE_END = 5


def repeated_calls(trial: Trial, *oracles: str) -> list[tuple[int, int]]:
    """For each repeat, the indices of the first call and of the repeat."""
    first: dict[tuple[str, bytes], int] = {}
    pairs = (
        (first.setdefault((call.oracle, _question(call)), index), index)
        for index, call in enumerate(trial.log.calls)
        if call.oracle in oracles
    )
    return [(earlier, index) for earlier, index in pairs if earlier != index]


def _question(call: Call) -> bytes:
    point = np.asarray(call.point).tobytes()
    return point if call.second is None else point + np.asarray(call.second).tobytes()


def asked_twice(trials: Sequence[Trial], oracle: str) -> list[bool]:
    """For each iterate at which the oracle is asked, whether it is needlessly asked again.

    The first and the last iterate are left out: code may check its start and report on its end.
    A search that tests its points with this oracle makes the loop repeat the last of those calls
    at once, but never the one at the start. Only a point that it refuses shows such a search.
    """
    turns = {trial: _turns(trial, oracle) for trial in trials}
    iterates = {trial: [x.tobytes() for x in whole_path(trial).points] for trial in trials}
    searches = any(_refuses(turns[trial], set(iterates[trial])) for trial in trials)
    twice = []
    for trial, asked in turns.items():
        start = asked.get(iterates[trial][0], []) if iterates[trial] else []
        excused = searches and not set(start[1:]) & {1, 2}
        for each in filter(None, map(asked.get, iterates[trial][1:-1])):
            at_once = excused and len(each) > 1 and each[1] == each[0] + 1
            # A search that is run down to rounding asks at its last point many times.
            twice.append(len(each) - at_once > 1 and not (excused and len(each) > CALLS_AT_THE_END))
    return twice


def idle_turns(trial: Trial) -> int:
    """Iterations that stay at the last iterate, which the path shows as one point. They are told
    by an oracle that no line search uses."""
    oracles, path = trial.log.oracles, whole_path(trial)
    oracle = next((name for name in ("hess", "jac") if name in oracles), "grad")
    if not len(path) or (oracle == "grad" and "f" in oracles):
        return 0
    offsets = trial.log.points(oracle).reshape(-1, path.points.shape[1]) - path.points[-1]
    return max(int(np.sum(np.abs(offsets).max(axis=1) <= LEAST_SPREAD)) - CALLS_AT_THE_END, 0)


def _turns(trial: Trial, oracle: str) -> dict[bytes, list[int]]:
    """For each point, the places of its calls among those to this oracle."""
    turns = defaultdict(list)
    for turn, call in enumerate(plain_log(trial).to(oracle)):
        turns[np.asarray(call.point).tobytes()].append(turn)
    return dict(turns)


def _refuses(turns: dict[bytes, list[int]], iterates: set[bytes]) -> bool:
    return any(len(turns[point]) == 1 and point not in iterates for point in list(turns)[1:-1])


def period_of(points: Matrix) -> int | None:
    """After how many rows the last ones come round again, if they do so and are not all one."""
    for period in range(2, min(LONGEST_PERIOD, len(points) // 3) + 1):
        tail = points[-3 * period :]
        spread = np.ptp(tail, axis=0).max()
        if spread > LEAST_SPREAD and np.abs(tail[period:] - tail[:-period]).max() < 1e-6 * spread:
            return period
    return None
