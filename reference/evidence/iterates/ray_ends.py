"""Rays whose calls hold several steps, or none. Both are looked for only in a run that misses
eps, so the search of one that gets there may have any stages.

`along` holds the signed distances of a ray's calls, and `ends` the indices of those to grad."""

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import SHORTEST_STEP
from reference.evidence.trial import Failure, Trial

# Between two slopes a Wolfe search asks for a few values, and a whole search for more than this.
WHOLE_SEARCH = 10
# A second stage that looks further than the first by this factor extends the same search.
FURTHER = 1.01
# A search may ask for the slope at its start, and then the loop's test for the gradient there.
CALLS_AT_A_START = 2
# No loop that makes progress asks for one gradient this many times in a row.
REPEATS = 20


def goes_astray(trial: Trial) -> bool:
    if not trial.answered or np.ndim(trial.answer) != 1:
        return True
    eps = trial.case.arguments.get("eps", np.inf)
    return not np.linalg.norm(trial.case.problem.grad(trial.answer)) <= eps


def of_first_search(along: Vector, ends: np.ndarray) -> np.ndarray:
    """A step that is far too short or too long leaves the next direction on the same line. One
    gradient between two whole searches by values is then at an iterate."""
    first, second = ends[0], ends[1] if ends.size > 1 else len(along)
    if min(first, second - first - 1) < WHOLE_SEARCH:
        return ends
    extends = along[first:second].max() > FURTHER * along[:first].max()
    return ends if extends and along[first] > along[:first].max() / 2 else ends[:1]


def shrinks_to_nothing(along: Vector, ends: np.ndarray, asked: np.ndarray) -> bool:
    """Whether a search by slopes ends within rounding of its start, and not at one of `ends`."""
    last = np.flatnonzero(asked)[-1]
    return bool(ends.size > 1 and abs(along[last]) <= SHORTEST_STEP)


def holds_no_step(
    trial: Trial, start: Vector, along: Vector, ends: np.ndarray, returns: int
) -> bool:
    """For the ray on which the log ends, where no next step shows that a point was moved to.
    `returns` counts the calls for the gradient at its start, after the first on the ray."""
    if trial.answered:
        return returns > CALLS_AT_A_START and np.array_equal(trial.answer, start)
    if trial.failure is not Failure.LIMIT:
        return False
    moves = np.diff(along[ends], prepend=0.0)
    turns_back = moves.min() < 0 < moves.max()
    # After a search by values, the point with the first gradient is an iterate.
    on_slopes = bool(np.isin(along[: ends[-1]], along[ends]).all())
    stays = ends.size > REPEATS and not moves[-REPEATS:].any()
    hangs = ends.size > 1 and not trial.out_of_calls
    return (
        returns > CALLS_AT_A_START
        or (turns_back and ends[0] < WHOLE_SEARCH)
        or (on_slopes and (stays or hangs))
    )
