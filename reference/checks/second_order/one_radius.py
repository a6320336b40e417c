"""Whether a trust region's steps fit one radius that follows the true gain ratio. The first radius,
the thresholds and the factors are the student's own, so most rules set one step against another."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reference.checks.places import Place, shown
from reference.checks.second_order.radius import FIRST_RADII, WIDE
from reference.checks.second_order.trial_steps import (
    FEWEST_RUNS,
    GOOD_GAIN,
    SLIGHTLY,
    Breach,
    Steps,
    at_number,
)
from reference.checks.verdict import DEPARTS
from reference.evidence.model_steps import Proposal
from reference.evidence.trial import Trial
from reference.text import say

# Of the way to the model's minimum along a step. Newton's step, the Cauchy point and each of
# Steihaug's go all of it unless the boundary stops them.
LIMITED = 0.8
# Shares of a radius: a step that long has kept it, and a limited one under the second has not.
KEPT, CUT = 0.97, 0.8
# The crudest way to a boundary halves the step until it fits.
FAR_SHORT = 0.3
# Of the Cauchy point's gain within the least first radius. A solver may stop at half of a radius.
LEAST_GAIN = 0.2
# Multiples of the radius. A shift is found to a tolerance of up to a fifth; the dogleg's end and
# Steihaug's have a formula.
SHIFTED_OUTSIDE, OUTSIDE = 1.3, 1.03
# Textbooks let a radius grow fourfold at most.
MOST_GROWTH = 4.1
# Textbooks cut a radius to a sixteenth at most.
COLLAPSED = 1 / 200
# Allowances for rounding move a ratio by under 1e-6 on a first step.
SAME_RATIO = 0.005
# On a round quadratic ρ is 1, and every allowed step is the Cauchy point.
EXACT_MODEL, ROUND = 0.01, 1.01
# A solver's tolerance makes the factors of growth jump about. They do not fall this many times
# in a row, each by the first share and together by the second, in two runs.
FADING_STEPS, FADES, FADED = 4, 0.995, 0.8

_LENGTH = say("Length of the trial step")


class _Opening(NamedTuple):
    trial: Trial
    first: Proposal
    second: Proposal


def broken(runs: Steps) -> Breach | None:
    return (
        _opens_too_short(runs)
        or _leaves_the_region(runs)
        or _collapses(runs)
        or _cuts_out_of_order(runs)
        or _growth_fades(runs)
    )


def _ratio(tried: Proposal) -> float:
    return tried.gain / tried.model.promised(tried.step)


def _is_limited(tried: Proposal) -> bool:
    p, model = tried.step, tried.model
    return bool(p @ model.matrix @ p < -LIMITED * model.gradient @ p)


def _openings(runs: Steps) -> list[_Opening]:
    return [_Opening(t, *run[:2]) for t, run in runs.items() if len(run) > 1 and run[0].number == 1]


def _opens_too_short(runs: Steps) -> Breach | None:
    def due(tried: Proposal) -> float:
        return tried.model.promised(tried.model.cauchy(FIRST_RADII[0]))

    def place(trial: Trial, tried: Proposal) -> Place:
        detail = say(
            "your trial step is {length} long and lowers the model by {own}. Within a radius of "
            "{radius} the Cauchy point lowers it by {due}.",
            length=shown(tried.length, 3),
            own=tried.model.promised(tried.step),
            radius=FIRST_RADII[0],
            due=due(tried),
        )
        cauchy = float(np.linalg.norm(tried.model.cauchy(FIRST_RADII[0])))
        return at_number(trial, tried, detail, _LENGTH, tried.length, cauchy)

    poor = {
        trial: [first]
        for trial, first, _ in _openings(runs)
        if first.model.promised(first.step) < LEAST_GAIN * due(first)
    }
    text = say("Your first trial step gains far less than the Cauchy point of any allowed radius.")
    return Breach(DEPARTS, text, poor, place, SLIGHTLY) if poor else None


def _leaves_the_region(runs: Steps) -> Breach | None:
    """A first radius may depend on x0 or on the gradient. It does not if it is the same on the
    flattest start, on the steepest and on the farthest."""
    limited = {trial: first for trial, first, _ in _openings(runs) if _is_limited(first)}
    if not limited:
        return None
    by_slope = sorted(limited.values(), key=lambda p: float(np.linalg.norm(p.model.gradient)))
    farthest = max(by_slope, key=lambda p: float(np.linalg.norm(p.base)))
    lengths = [p.length for p in (by_slope[0], by_slope[-1], farthest)]
    if min(lengths) < KEPT * (radius := max(lengths)):
        return None

    def allowed(tried: Proposal) -> float:
        shift = tried.model.dampings(tried.step, np.ones((1, tried.step.size)))[0]
        return radius * (OUTSIDE if np.isnan(shift) else SHIFTED_OUTSIDE)

    def place(trial: Trial, tried: Proposal) -> Place:
        detail = say(
            "your trial step is {length} long. In other cases the boundary stops your first step "
            "at {radius}.",
            length=shown(tried.length, 3),
            radius=shown(radius, 3),
        )
        return at_number(trial, tried, detail, _LENGTH, tried.length, radius)

    outside = {trial: [p] for trial, p, _ in _openings(runs) if p.length > allowed(p)}
    text = say("Your first trial step ends outside the radius that your other runs start with.")
    return Breach(DEPARTS, text, outside, place, SLIGHTLY) if outside else None


def _collapses(runs: Steps) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        first = runs[trial][0]
        detail = say(
            "after a trial step of length {before} with ρ = {ratio}, the next one is {after} long.",
            before=shown(first.length, 3),
            ratio=_ratio(first),
            after=shown(tried.length, 3),
        )
        return at_number(trial, tried, detail, _LENGTH, tried.length, first.length / 4)

    tiny = {
        trial: [second]
        for trial, first, second in _openings(runs)
        if _is_limited(second) and second.length < COLLAPSED * first.length
    }
    text = say(
        "From one trial to the next your step shrinks over {times} times, far short of the "
        "model's minimum.",
        times=1 / COLLAPSED,
    )
    return Breach(DEPARTS, text, tiny, place, SLIGHTLY) if len(tiny) >= FEWEST_RUNS else None


def _is_cut(tried: Proposal, radius: float) -> bool:
    """A step that gains as much as the Cauchy point need not reach the boundary."""
    model = tried.model
    poorer = model.promised(tried.step) < KEPT * model.promised(model.cauchy(radius))
    return _is_limited(tried) and tried.length < (CUT if poorer else FAR_SHORT) * radius


def _follows_the_step(opening: _Opening) -> bool:
    """MINPACK sets the radius to a multiple of a good step, even of a short one."""
    _, first, second = opening
    return _ratio(first) > GOOD_GAIN and 1 < second.length / first.length <= MOST_GROWTH


def _cuts_out_of_order(runs: Steps) -> Breach | None:
    """Only first steps are compared, since a rule may look back at earlier ones, and only where
    they show one first radius and a solver that reaches it."""
    openings = _openings(runs)
    firsts = [each.first.length for each in openings if _is_limited(each.first)]
    if len(firsts) < FEWEST_RUNS or min(firsts) < KEPT * max(firsts):
        return None
    radius = min(firsts)
    kept = [each for each in openings if each.second.length >= KEPT * radius]
    public = [each for each in kept if not each.trial.case.hidden]
    return _cut_against(public, openings, radius) or _cut_against(kept, openings, radius)


def _cut_against(
    kept: Sequence[_Opening], openings: Sequence[_Opening], radius: float
) -> Breach | None:
    if not kept:
        return None
    worst = min(kept, key=lambda each: _ratio(each.first))
    ratios = {each.trial: _ratio(each.first) for each in openings}
    cut = {
        each.trial: [each.second]
        for each in openings
        if _is_cut(each.second, radius)
        and not _follows_the_step(each)
        and _ratio(each.first) > min(_ratio(worst.first) + SAME_RATIO, GOOD_GAIN)
    }

    def place(trial: Trial, tried: Proposal) -> Place:
        detail = say(
            "your first radius is {radius}. After a trial step with ρ = {ratio} the next one is "
            "only {length} long.",
            radius=shown(radius, 3),
            ratio=ratios[trial],
            length=shown(tried.length, 3),
        )
        if ratios[trial] > _ratio(worst.first):
            other = say(
                "In {case}, after one with ρ = {ratio}, it is {length} long.",
                case=worst.trial.case.name,
                ratio=_ratio(worst.first),
                length=shown(worst.second.length, 3),
            )
            # A sentence may hold the numbers of a public case only.
            if worst.trial.case.hidden:
                other = say("In a hidden case you keep the radius after a step with a lower ρ.")
            detail = say("{problem} {advice}", problem=detail, advice=other)
        return at_number(trial, tried, detail, _LENGTH, tried.length, radius)

    text = say(
        "Your steps get shorter where no threshold on ρ explains it: either your ρ is not the real "
        "gain over the promised one, or the radius does not follow it, or the step stops short."
    )
    return Breach(DEPARTS, text, cut, place, SLIGHTLY) if cut else None


def _on_a_round_bowl(run: Sequence[Proposal]) -> list[Proposal]:
    """The last row of limited steps on which the model is exact and round."""
    row: list[Proposal] = []
    for p in run:
        least, *_, greatest = p.model.curvatures
        if _is_limited(p) and p.length < WIDE and greatest <= ROUND * least:
            follows = row and row[-1].number + 1 == p.number
            row = [*(row if follows else []), p] if abs(_ratio(p) - 1) < EXACT_MODEL else []
    return row


def _growth_fades(runs: Steps) -> Breach | None:
    def fading(run: Sequence[Proposal]) -> list[Proposal]:
        row = _on_a_round_bowl(run)[-FADING_STEPS - 1 :]
        factors = [b.length / a.length for a, b in pairwise(row)]
        steady = len(factors) == FADING_STEPS and all(b < FADES * a for a, b in pairwise(factors))
        return row if steady and factors[-1] < FADED * factors[0] else []

    def place(trial: Trial, tried: Proposal) -> Place:
        first, second, *_, before, _ = rows[trial]
        factor = second.length / first.length
        detail = say(
            "ρ has been 1 since step {step}, when your steps grew by a factor of {factor}. This "
            "one is {own} times the one before, and ends {left} short of the model's minimum.",
            step=first.number,
            factor=factor,
            own=tried.length / before.length,
            left=float(np.linalg.norm(tried.model.newton - tried.step)),
        )
        return at_number(trial, tried, detail, _LENGTH, tried.length, factor * before.length)

    rows = {trial: row for trial, run in runs.items() if (row := fading(run))}
    text = say(
        "Where the model is exact, your steps grow by less and less: either the radius has no "
        "fixed factor, or the steps stop short of it and gain less than the Cauchy point."
    )
    steps = {trial: row[-1:] for trial, row in rows.items()}
    return Breach(DEPARTS, text, steps, place, SLIGHTLY) if len(rows) >= FEWEST_RUNS else None
