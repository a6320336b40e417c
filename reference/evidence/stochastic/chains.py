"""A returned chain beside the proposals in the log, which together show every decision."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial, per_trial


class Chain(NamedTuple):
    states: Matrix
    energies: Vector
    """Of the start and of the state after each decision."""
    offsets: Matrix
    proposed: Vector
    accepted: NDArray[np.bool_]
    complete: bool
    """False when the answer leaves out the rejected steps."""


@per_trial
def chain_of(trial: Trial) -> Chain | None:
    """None unless the answer is the chain that accepting its rows among the proposals gives."""
    return _read(trial) if trial.answered else None


def _read(trial: Trial) -> Chain | None:
    run, rows = proposals_of(trial), trial.answer
    kept = set(map(tuple, rows.tolist()))
    accepted = np.array([tuple(point) in kept for point in run.points.tolist()], dtype=bool)
    states, energies = run.states(accepted)
    total = accepted.size
    # A loop that records before it steps makes a last proposal whose fate is not shown.
    for first, last in ((1, total), (0, total), (0, total - 1), (1, total - 1)):
        if last > 0 and np.array_equal(rows, states[first : last + 1]):
            offsets = run.offsets(accepted)[:last]
            states, energies = states[: last + 1], energies[: last + 1]
            return Chain(states, energies, offsets, run.values[:last], accepted[:last], True)
    moves = run.points[accepted]
    if len(moves) > 1 and any(np.array_equal(rows[first:], moves) for first in (0, 1)):
        return Chain(states, energies, run.offsets(accepted), run.values, accepted, False)
    return None


def rows_after_steps(trial: Trial) -> Matrix:
    """The answer, less a first row that is x0 if it is one too many or the rest fits longer."""
    rows: Matrix = trial.answer
    shifted = len(rows) > 1 and np.array_equal(rows[0], trial.case.arguments["x0"])
    spare = len(rows) > trial.case.arguments["steps"]
    if shifted and (spare or faithful_rows(trial, rows[1:]) > faithful_rows(trial, rows)):
        return rows[1:]
    return rows


def faithful_rows(trial: Trial, rows: Matrix) -> int:
    """How many rows in a row, from the first, are the row before or their step's proposal."""
    run = proposals_of(trial)
    count = min(len(rows), len(run.points))
    stays = (rows == np.vstack([run.start, rows])[:-1]).all(axis=1)
    fits = stays[:count] | (rows[:count] == run.points[:count]).all(axis=1)
    return int(np.argmin(np.append(fits, False)))
