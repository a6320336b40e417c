"""Frank–Wolfe's γ: one that is set in advance falls, and one that is searched for lowers f."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.nonsmooth.faults import FLAWED, beside
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Verdict
from reference.evidence.nonsmooth.geometry import first
from reference.evidence.nonsmooth.vertices import tour_of
from reference.evidence.trial import Trial, per_trial
from reference.methods.golden import golden_search
from reference.text import say

STEPS_READ = 40
# A search may give the same γ a few times, but not in this many steps over all the cases.
FEWEST_STEPS = 12
SAME_SHARE = 1e-6
# A coarse search, or an estimate of L from the last step, raises f in a few steps of a hundred.
RISING_SHARE = 0.1


def share_at(trial: Trial, k: int, right: float) -> Place:
    """Of step k, from 0."""
    tour = tour_of(trial)
    detail = say(
        "from {start} towards {vertex} your step has γ = {gamma}. The method may take {right}.",
        start=shown(tour.points[k]),
        vertex=shown(tour.vertices[k]),
        gamma=shown(tour.gammas[k]),
        right=shown(right),
    )
    return beside(trial, k + 1, detail, tour.calls[k + 1], say("Step γ"), tour.gammas, right)


def best_share(trial: Trial, k: int) -> float:
    tour, f = tour_of(trial), trial.case.problem.f
    return round(golden_search(lambda s: f(tour.points[k] + s * tour.directions[k]), 0, 1, 1e-7), 5)


def judge_rule(verdict: Verdict, trials: Sequence[Trial]) -> None:
    shares = {trial: _shares(trial) for trial in trials}
    later = np.concatenate([each[1:] for each in shares.values()])
    if later.size < FEWEST_STEPS:
        return
    longest = max(shares.values(), key=len)
    if np.ptp(later) <= SAME_SHARE:
        text = say("Your γ is the same in every step. The method's falls, or is searched for.")
        place = first_place(trials, lambda t: _usual(t, 2))
        verdict.fault(trials, FLAWED, "constant-step", text, place)
    elif all(np.allclose(each, longest[: each.size], rtol=SAME_SHARE) for each in shares.values()):
        if (k := first(np.diff(longest[1:]) > SAME_SHARE)) is not None:
            text = say("Your γ grows from one step to the next, where the method's falls.")
            place = first_place(trials, lambda t: _usual(t, k + 2))
            verdict.fault(trials, FLAWED, "growing-steps", text, place)
    elif np.concatenate([_rises(trial) for trial in trials]).mean() > RISING_SHARE:
        text = say(
            "Your γ depends on the case, as in a search or a short step, but your steps often "
            "raise f."
        )
        verdict.fault(trials, FLAWED, "step-too-long", text, first_place(trials, _first_rise))


def _shares(trial: Trial) -> Vector:
    tour = tour_of(trial)
    return tour.gammas[: min(tour.judged, STEPS_READ)]


def _usual(trial: Trial, k: int) -> Place | None:
    """Beside 2/(k + 2), at the first step from k on where that is another number."""
    shares = _shares(trial)
    differing = (j for j in range(k, shares.size) if abs(shares[j] - 2 / (j + 2)) > SAME_SHARE)
    return next((share_at(trial, j, 2 / (j + 2)) for j in differing), None)


@per_trial
def _rises(trial: Trial) -> Vector:
    """A γ that only falls may be set by the case, and is free to raise f."""
    tour = tour_of(trial)
    values = [trial.case.problem.f(x) for x in tour.points[: _shares(trial).size + 1]]
    falling = (np.diff(_shares(trial)) < 0).all()
    return np.asarray((np.diff(values) > 0) & ~falling, dtype=float)


def _first_rise(trial: Trial) -> Place | None:
    rises = _rises(trial)
    k = first((rises > 0) & np.isfinite(tour_of(trial).gammas[: rises.size]))
    return None if k is None else share_at(trial, k, best_share(trial, k))
