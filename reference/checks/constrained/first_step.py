"""What the first step of an inner solver shows: most begin along the antigradient, which gives
away the formula that they use, and all end on the line that they search."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.checks.constrained.standstill import at_search
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.projections import multiple_of
from reference.evidence.constrained.searches import WIDEST_PROBE, Search, searches_from
from reference.evidence.constrained.stages import push_of
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Term, Weights
from reference.text import say

# Rounding leaves 1e-14; a Newton-like first step differs from case to case by over 1e-2.
EXACT = 1e-7

_SLIPS = {
    (-1, 0): ("term-ignored", say("Your first direction leaves out the constraints' term.")),
    (0, -1): ("objective-ignored", say("Your first direction leaves out the gradient of f.")),
    (-1, 1): ("term-sign", say("Your first direction has the constraints' term reversed.")),
    (1, -1): ("objective-sign", say("Your first direction has the gradient of f reversed.")),
    (1, 1): ("climbs", say("Your first new point lies uphill, along the inner gradient.")),
}


_HOLDING = (
    "holding-constraints",
    say("Your first direction has a part from constraints that hold, where the penalty is zero."),
)


def explain_first_step(verdict: Verdict, trials: Sequence[Trial], terms: Sequence[Term]) -> None:
    firsts = {trial: found for trial in trials if (found := _first_search(trial))}
    astray = {trial: place for trial in firsts if (place := _off_its_line(trial, firsts[trial]))}
    if 2 * len(astray) > len(trials):
        text = say("Your step does not go towards the points that your line search tests.")
        verdict.fault(trials, 1.0, "step-not-tested", text, first_place(astray, astray.get))
        return
    for term in terms:
        if common := _common_mix(firsts, term.weights):
            mix, showing = common
            if slip := _SLIPS.get((int(np.sign(mix[0])), int(np.sign(mix[1])))):
                verdict.fault(
                    trials, 1.0, *slip, first_place(showing, partial(_mixed, firsts, mix))
                )
            return
    inside = {t: s for t, s in firsts.items() if t.case.problem.cons(s.start).max() < 0}
    common = None if terms[0].interior else _common_mix(inside, np.asarray)
    if common and common[0][1]:
        # Where the run then settles can tell which mistake it is.
        place = first_place(common[1], partial(_bent, inside))
        verdict.fault(trials, 1.0, *_HOLDING, place, Rank.COURSE)


def _off_its_line(trial: Trial, search: Search) -> Place | None:
    """Later steps may add momentum to what the search found, but the first has none."""
    tested = search.tried[search.reaches > WIDEST_PROBE]
    if search.end is None or not len(tested) or search.collapsed:
        return None
    step = search.end - search.start
    if not step.any() or any((multiple_of(x - search.start, step) or 0) > 0 for x in tested):
        return None
    start, tried, end = told_apart(search.start, tested[-1], search.end)
    detail = say(
        "from {start} your code tests {point}, and goes to {end}.",
        start=start,
        point=tried,
        end=end,
    )
    return at_search(trial, search, detail)


def _common_mix(
    firsts: Mapping[Trial, Search], weights: Weights
) -> tuple[Vector, list[Trial]] | None:
    """In the plane any direction is some mix of two, so all the cases must show the same mix."""
    mixes = {t: mix for t in firsts if (mix := _mix(t, firsts[t], weights)) is not None}
    rows = list(mixes.values())
    if len(rows) < 2 or not np.ptp(rows, axis=0).max() < EXACT:
        return None
    return np.where(np.abs(rows[0]) < EXACT, 0, rows[0]), list(mixes)


def _first_search(trial: Trial) -> Search | None:
    searches = searches_from(trial, 0, most=1)
    return (
        searches[0]
        if searches and (len(searches[0].tried) or searches[0].end is not None)
        else None
    )


def _heading(search: Search) -> Vector:
    first = search.tried[0] if len(search.tried) or search.end is None else search.end
    return np.asarray((first - search.start) / np.linalg.norm(first - search.start))


def _mix(trial: Trial, search: Search, weights: Weights) -> Vector | None:
    """The multiples of ∇f and of the term's gradient that make the heading, the greater being ±1.
    NaN if none do, and None if the case cannot tell."""
    push = push_of(trial, search.start[None], weights)[0]
    parts, heading = np.array([trial.case.problem.grad(search.start), push]).T, _heading(search)
    if not (np.isfinite(parts).all() and np.isfinite(heading).all()):
        return None
    mix, _, rank, _ = np.linalg.lstsq(parts, heading, rcond=1e-3)
    if rank < 2:
        return None
    fits = np.linalg.norm(parts @ mix - heading) < EXACT
    return np.asarray(mix / np.abs(mix).max() if fits else mix * np.nan)


def _bent(firsts: Mapping[Trial, Search], trial: Trial) -> Place:
    search = firsts[trial]
    gradient = trial.case.problem.grad(search.start)
    detail = say(
        "from {start} your code searches along {heading}. Every constraint holds there, so the "
        "antigradient points along {right}.",
        start=shown(search.start),
        heading=shown(_heading(search), 3),
        right=shown(-gradient / np.linalg.norm(gradient), 3),
    )
    return at_search(trial, search, detail)


def _mixed(firsts: Mapping[Trial, Search], mix: Vector, trial: Trial) -> Place:
    search = firsts[trial]
    detail = say(
        "from {start} your code searches along {heading}. That is {of_f} times the gradient of f "
        "and {of_term} times that of the sum over the constraints. In the antigradient both "
        "factors are negative.",
        start=shown(search.start),
        heading=shown(_heading(search), 3),
        of_f=shown(mix[0], 3),
        of_term=shown(mix[1], 3),
    )
    return at_search(trial, search, detail)
