"""Steps that are not exact, where the statement then has them start from α = 1."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.descent.departures import first_departure, off_the_minimum, pooled
from reference.checks.descent.recurrence import Formula
from reference.checks.places import Place, first_place, shown
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Verdict
from reference.evidence.iterates.path import SAME_STEP, Path, moved_axes, slopes_left
from reference.evidence.iterates.searches import calls_in_step, looked_at
from reference.evidence.trial import Trial
from reference.text import say

# Of the steps with several trials. A search for the minimum shrinks by one factor only by chance.
HABIT = 0.9
# Shares of the slope and of the steps. A Wolfe search goes beyond 1 only to end far nearer the
# minimum, or in a rare step.
FAR_OFF, OFTEN = 0.3, 0.25
BEYOND_ONE = 1.01
# Backtracking never turns, and a Wolfe search that has turned this often is near the minimum.
MANY_TURNS = 4


def require_start_at_one(
    verdict: Verdict, paths: Mapping[Trial, Path], formulas: Sequence[Formula]
) -> None:
    """α is measured by whichever of the method's forms gives the longest direction."""

    def fits(trial: Trial, path: Path) -> np.ndarray:
        due = [each(trial.case, path.points[:-1], path.gradients[:-1]) for each in formulas]
        longest = np.linalg.norm(due, axis=2).max(axis=0)
        beyond = np.linalg.norm(path.steps, axis=1) > BEYOND_ONE * longest
        winding = [_turns(looked_at(tried)) >= MANY_TURNS for tried in path.tried]
        return np.asarray(~((beyond | winding) & (slopes_left(path) > FAR_OFF)))

    if pooled({trial: slopes_left(path) > FAR_OFF for trial, path in paths.items()}) <= OFTEN:
        return
    sound = {trial: fits(trial, path) for trial, path in paths.items()}
    if 1 - pooled(sound) > OFTEN:
        text = say(
            "Many of your steps end far from the minimum on their line, and do not come from "
            "backtracking from 1."
        )
        place = first_departure(sound, lambda t, step: off_the_minimum(t, paths[t], step))
        verdict.fault(paths, WASTEFUL, "loose-search", text, place)


def _turns(looked: np.ndarray) -> int:
    return int(np.count_nonzero(np.diff(np.sign(np.diff(looked)))))


def require_halving(verdict: Verdict, paths: Mapping[Trial, Path]) -> None:
    """For steps along the antigradient in some of the coordinates."""
    _find_other_sequence(verdict, paths)
    sound = {t: (slopes_left(path) <= FAR_OFF) | _are_halved(path) for t, path in paths.items()}
    if not verdict.notes and 1 - pooled(sound) > OFTEN:
        text = say(
            "Many of your steps neither end at the minimum on their line nor have an α that "
            "halving from 1 gives."
        )
        place = first_departure(sound, lambda t, step: off_the_minimum(t, paths[t], step))
        verdict.fault(paths, WASTEFUL, "loose-search", text, place)


def _are_halved(path: Path) -> np.ndarray:
    powers = np.log2(_multipliers(path))
    return np.asarray(np.abs(powers - np.round(powers)) < SAME_STEP)


def _find_other_sequence(verdict: Verdict, paths: Mapping[Trial, Path]) -> None:
    """It must be one and the same: a search that resumes from its last step is not judged."""
    rows = {
        (trial, k): looked * taken
        for trial, path in paths.items()
        for k, (tried, taken) in enumerate(zip(path.tried, _multipliers(path), strict=True))
        if _shrinks_evenly(looked := looked_at(tried))
    }
    several = sum(looked_at(tried).size > 1 for path in paths.values() for tried in path.tried)
    if not rows:
        return
    usual = np.median([row[:2] for row in rows.values()], axis=0)
    same = [key for key, row in rows.items() if np.allclose(row[:2], usual, rtol=SAME_STEP)]
    if len(same) < HABIT * several or np.allclose(usual, (1, 1 / 2), rtol=SAME_STEP):
        return

    def place(trial: Trial) -> Place:
        k = next(k for each, k in same if each is trial)
        detail = say("your code tries the multipliers {tried}.", tried=shown(rows[trial, k], 3))
        return Place(trial, k + 1, detail, tuple(calls_in_step(trial, paths[trial], k + 1)[-1:]))

    text = say("Your trial steps shrink by one factor, but are not those of halving from 1.")
    showing = dict.fromkeys(trial for trial, _ in same)
    verdict.fault(paths, WASTEFUL, "wrong-sequence", text, first_place(showing, place))


def _shrinks_evenly(looked: np.ndarray) -> bool:
    factors = looked[1:] / looked[:-1]
    return bool(factors.size and factors[0] < 1 and np.ptp(factors) < SAME_STEP)


def _multipliers(path: Path) -> np.ndarray:
    part = path.gradients[:-1] * moved_axes(path)
    return np.asarray(-path.slopes / np.sum(part**2, axis=1))
