"""Whether the offsets of a walk's trial points are fair random draws."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.checks.places import shown
from reference.checks.stochastic.chance import FLAWED, by_strength, drifts, lopsided
from reference.checks.stochastic.walk_places import at_proposal, first_offset
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.stochastic.proposals import Draws
from reference.evidence.trial import Trial
from reference.text import say

# A shorter offset may have lost its direction to rounding, or its centre to a tie of values.
SHORTEST = 1e-6
# Random directions coincide to five digits in under 0.001 of the draws; a search along the axes
# or by finite differences repeats over half of its directions.
REPEATED_DIRECTIONS = 0.2
# Over four fifths of the runs lean the same way.
SAME_SIDE = 0.6
# Around a wrong centre the mean square of honest offsets is at least their own, to 3%.
NEARER = 0.8
# Fewer offsets do not show their centre.
LEAST_OFFSETS = 500
# Rounding zeroes a coordinate of under 1e-9 of the offsets.
LEAST_ZEROS = 3
FIXED_SEED = say(
    "The runs start with the same offset, as they would with a seed of your own. Draws from the "
    "given rng differ from run to run."
)
ONE_SIDED = say(
    "The offsets of the trial points favour one side, where each should be as likely as "
    "its opposite."
)
_COMPONENTS: tuple[Callable[[Matrix], Vector], ...] = (
    lambda offsets: offsets[:, 0],
    lambda offsets: offsets[:, 1],
    lambda offsets: offsets[:, -1],
    lambda offsets: offsets.sum(axis=1),
)


def dots(first: Matrix, second: Matrix) -> Vector:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def pooled(parts: Iterable[Vector]) -> Vector:
    return np.concatenate([np.empty(0), *parts])


def require_random(verdict: Verdict, trials: Sequence[Trial], draws: Sequence[Draws]) -> bool:
    """Whether each run's offsets are fresh symmetric draws. If not, the verdict says why."""
    runs = [run.where(np.linalg.norm(run.offsets, axis=1) > SHORTEST) for run in draws]
    offsets = [run.offsets for run in runs]
    total = sum(map(len, offsets))
    repeated = sum(int(_tried_before(run).sum()) for run in offsets)
    if repeated > REPEATED_DIRECTIONS * total:
        text = say(
            "{repeated} of {total} trial points lie in a direction that was tried before, which "
            "random offsets hardly ever do.",
            repeated=repeated,
            total=total,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_offset(runs, _tried_before))
    elif sum(int(np.sum(run == 0)) for run in offsets) >= max(len(runs), LEAST_ZEROS):
        text = say(
            "Some trial points keep a coordinate of the current point, which random offsets "
            "never do."
        )
        place = first_offset(runs, lambda run: np.any(run == 0, axis=1))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    elif seeded_alike([run.offsets[run.steps == 1] for run in runs]):
        verdict.fault(trials, 2 * FLAWED, "fixed-seed", FIXED_SEED)
    elif _charge_bias(verdict, trials, runs):
        pass
    elif lopsided(leans := pooled(dots(run[:-1], run[1:]) for run in offsets)):
        text = say(
            "Seen from the current point, each trial point's direction depends on the one before, "
            "so they are not fresh draws around that point."
        )
        side = np.sign(np.sign(leans).sum())
        place = first_offset(runs, lambda run: _most(np.append(0, side * dots(run[:-1], run[1:]))))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    else:
        return True
    return False


def seeded_alike(offsets: Sequence[Matrix]) -> bool:
    """Whether most runs share their first direction with another."""
    firsts = [first for run in offsets for first in _directions(run[:1])]
    return len(firsts) > 2 * len(set(firsts))


def _charge_bias(verdict: Verdict, trials: Sequence[Trial], runs: Sequence[Draws]) -> bool:
    """Offsets from the wrong centre lean too, but each run to a side of its own."""
    scaled = [run.offsets / run.trial.case.arguments.get("radius", 1) for run in runs]

    def evidence(along: Callable[[Matrix], Vector]) -> float:
        sides = [np.sign(along(run).sum()) for run in scaled if len(run)]
        alike = sides and abs(np.mean(sides)) > SAME_SIDE
        return drifts(pooled(map(along, scaled))) if alike else 0.0

    along = max(_COMPONENTS, key=evidence)
    if not evidence(along) > 1:
        return False
    run = min((run for run in runs if run.steps.size), key=lambda each: each.trial.case.hidden)
    step = int(np.argmax(along(run.offsets) * np.sign(along(run.offsets).sum())))
    detail = say(
        "the offset is {offset}. Over this run the coordinates of the offsets go from {least} to "
        "{most}, and their mean is {mean}.",
        offset=shown(run.offsets[step], 3),
        least=float(run.offsets.min()),
        most=float(run.offsets.max()),
        mean=shown(run.offsets.mean(axis=0), 2),
    )
    place = at_proposal(run.trial, int(run.steps[step]), detail)
    verdict.fault(trials, by_strength(evidence(along)), "biased-proposals", ONE_SIDED, place)
    return True


def _most(numbers: Vector) -> NDArray[np.bool_]:
    return np.asarray(numbers == numbers.max())


def _tried_before(offsets: Matrix) -> NDArray[np.bool_]:
    first: dict[tuple[float, ...], int] = {}
    again = [first.setdefault(each, k) != k for k, each in enumerate(_directions(offsets))]
    return np.array(again, dtype=bool)


def _directions(offsets: Matrix) -> list[tuple[float, ...]]:
    units = offsets / np.linalg.norm(offsets, axis=1, keepdims=True)
    return list(map(tuple, units.round(5).tolist()))
