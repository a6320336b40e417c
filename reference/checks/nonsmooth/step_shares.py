"""Frank–Wolfe's γ: it falls as set in advance, or lowers f as a search or a short step does."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reference.arrays import Vector
from reference.checks.nonsmooth.faults import FLAWED, beside
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Verdict
from reference.evidence.nonsmooth import short_steps
from reference.evidence.nonsmooth.geometry import first
from reference.evidence.nonsmooth.vertices import tour_of
from reference.evidence.trial import Trial, per_trial
from reference.methods.golden import golden_search
from reference.text import Text, say

STEPS_READ = 40
# A search may give the same γ a few times, but not in this many steps over all the cases.
FEWEST_STEPS = 12
SAME_SHARE = 1e-6
# A coarse search, or an estimate of L from the last step, raises f in a few steps of a hundred.
RISING_SHARE = 0.1
# Of the steps that no search gives. Honest estimates of L leave up to 0.03, and slips 0.15 or more.
UNEXPLAINED_SHARE = 0.1
# Of those steps. Under any other rule only chance gives two of them one such constant.
UNSQUARED_SHARE = 0.7
# The bound on the curvature that the statement gives.
STATED_L = 4.0
# A guard in a denominator or in the gap moves a fixed L by less than this share.
SAME_BOUND = 1e-3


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
    elif found := _without_a_rule(trials):
        verdict.fault(trials, FLAWED, "wrong-step", *found)
    elif np.concatenate([_rises(trial) for trial in trials]).mean() > RISING_SHARE:
        text = say(
            "Your γ depends on the case, as in a search or a short step, but your steps often "
            "raise f."
        )
        verdict.fault(trials, FLAWED, "step-too-long", text, first_place(trials, _first_rise))
    elif found := _wrong_constant(trials):
        verdict.fault(trials, FLAWED, "wrong-step", *found)


def _wrong_constant(trials: Sequence[Trial]) -> tuple[Text, Place | None] | None:
    """In a short step with one L for all cases. Code that asks for f may be testing its L."""
    if any(short_steps.is_searched(trial) or trial.log.counts()["f"] for trial in trials):
        return None
    steps = [step for t in trials for step in short_steps.short_steps(t, _shares(t).size)]
    if len(steps) < FEWEST_STEPS:
        return None
    bound, fixed = short_steps.fixed_bound(steps)
    if fixed.all() and bound < (1 - SAME_BOUND) * STATED_L:
        text = say(
            "Your short step has a fixed L that is below the statement's bound on the curvature."
        )
        firsts = {step.trial: step for step in steps[::-1]}
        shown_on = [trial for trial in trials if trial in firsts]
        return text, first_place(shown_on, lambda trial: _as_short(firsts[trial]))
    return _low_cap(trials, steps, bound) if 2 * fixed.sum() > len(steps) else None


def _low_cap(
    trials: Sequence[Trial], steps: Sequence[short_steps.ShortStep], bound: float
) -> tuple[Text, Place | None] | None:
    """A cap that falls with k is a sequence of the statement, so this one must show at two k."""
    cap = max(step.gamma for step in steps)
    cut = {t: np.flatnonzero(np.abs(_shares(t) - cap) <= SAME_SHARE).tolist() for t in trials}
    if sum(map(bool, cut.values())) < 2 or len({k for each in cut.values() for k in each}) < 2:
        return None

    def place(trial: Trial) -> Place | None:
        if not cut[trial]:
            return None
        tour, k = tour_of(trial), cut[trial][0]
        short = tour.gaps[k] / (bound * tour.directions[k].dot(tour.directions[k]))
        return share_at(trial, k, min(1.0, float(short)))

    text = say("Your short step is cut off at γ = {cap}, and the method's at 1.", cap=shown(cap))
    return text, first_place(trials, place)


def _without_a_rule(trials: Sequence[Trial]) -> tuple[Text, Place | None] | None:
    blind = [trial for trial in trials if not short_steps.is_searched(trial)]
    if 2 * len(blind) <= len(trials):
        return None
    steps = [step for t in blind for step in short_steps.short_steps(t, _shares(t).size)]
    if len(steps) < FEWEST_STEPS:
        return None
    if (wrong := short_steps.unsquared(steps)).mean() >= UNSQUARED_SHARE:
        text = say(
            "Your γ is the gap over a constant times the length of s − x. The short step has the "
            "square of that length."
        )
    elif (wrong := short_steps.gapless(steps)).mean() >= UNSQUARED_SHARE:
        text = say(
            "Your γ is a constant over the squared length of s − x. The short step is "
            "proportional to the gap too."
        )
    else:
        falling = {trial for trial in blind if _only_falls(trial)}
        wrong = ~short_steps.explained(steps) & [step.trial not in falling for step in steps]
        if wrong.mean() <= UNEXPLAINED_SHARE:
            return None
        text = say(
            "Your γ comes from no search, and is neither a falling sequence nor a short step "
            "whose L is fixed or estimated from earlier gradients."
        )
    firsts = {steps[k].trial: steps[k] for k in np.flatnonzero(wrong)[::-1]}
    shown_on = [trial for trial in trials if trial in firsts]
    return text, first_place(shown_on, lambda trial: _as_short(firsts[trial]))


def _as_short(step: short_steps.ShortStep) -> Place:
    place = share_at(step.trial, step.k, min(1.0, step.gamma * step.bound / STATED_L))
    remark = say(
        "That is the short step with L = {stated}, and yours would need L = {own}.",
        stated=shown(STATED_L),
        own=shown(step.bound),
    )
    return replace(place, detail=say("{problem} {advice}", problem=place.detail, advice=remark))


def _only_falls(trial: Trial) -> bool:
    """Such a γ may be set by the case, and is free to raise f."""
    return bool((np.diff(_shares(trial)) < 0).all())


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
    tour = tour_of(trial)
    values = [trial.case.problem.f(x) for x in tour.points[: _shares(trial).size + 1]]
    return np.asarray((np.diff(values) > 0) & (not _only_falls(trial)), dtype=float)


def _first_rise(trial: Trial) -> Place | None:
    rises = _rises(trial)
    k = first((rises > 0) & np.isfinite(tour_of(trial).gammas[: rises.size]))
    return None if k is None else share_at(trial, k, best_share(trial, k))
