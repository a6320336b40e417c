"""A random search that proposes within a radius and moves only downhill."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.checks.stochastic.chance import lopsided
from reference.checks.stochastic.randomness import FLAWED, SHORTEST, dots, pooled, require_random
from reference.checks.verdict import WRONG_METHOD, Verdict, typical
from reference.evidence.stochastic.proposals import Proposals, proposals_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say

Rule = Callable[[Proposals], NDArray[np.bool_]]

ROUNDING = 1e-6
# The median of the first offsets, in radii, before any shrinking. The statement asks for a third.
LEAST_LENGTH = 0.15
FIRST_OFFSETS = 10

_MISTAKES = (
    Mistake(
        "comparison-reversed",
        say(
            "Your trial points surround the highest point so far, not the lowest. "
            "Check the comparison that decides on a move."
        ),
        lambda run: run.records(-1),
    ),
    Mistake(
        "stale-value",
        say(
            "Your search moves to every point that is lower than x0, even uphill. "
            "Check which value you compare with after a move."
        ),
        lambda run: run.values < run.start_value,
    ),
    Mistake(
        WRONG_METHOD,
        say(
            "Each trial point is drawn around the one before, as in a random walk. "
            "Check what happens to the current point when a trial fails."
        ),
        lambda run: np.ones(run.values.size, dtype=bool),
    ),
)


def random_search(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    tried = [trial for trial in trials if len(proposals_of(trial).values)]
    if not tried:
        return verdict
    lengths = {trial: _lengths(trial, Proposals.records) for trial in tried}
    inside = {trial: float(np.mean(each <= 1 + ROUNDING)) for trial, each in lengths.items()}
    verdict.measure("inside", say("Share of trial points within the radius"), inside, theory=1.0)
    outside = int(np.sum(pooled(lengths.values()) > 1 + ROUNDING))
    for mistake in _MISTAKES if outside else ():
        if all(_lengths(trial, mistake.formula).max() <= 1 + ROUNDING for trial in tried):
            verdict.fault(trials, FLAWED, mistake.code, mistake.text)
            return verdict
    offsets = [run.offsets(run.records()) for run in map(proposals_of, tried)]
    if not require_random(verdict, trials, offsets):
        return verdict
    if lopsided(pooled(map(_towards_minimiser, tried))):
        text = say(
            "Your trial points are aimed: they lie towards the minimiser more or less often than "
            "chance allows. Draw each offset without looking at earlier values."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif outside:
        text = say(
            "{outside} of {total} trial points lie farther than radius from the lowest point so "
            "far. Check the Euclidean length of the longest offset that you can draw.",
            outside=outside,
            total=sum(map(len, offsets)),
        )
        verdict.fault(trials, FLAWED, "outside-radius", text)
    first = typical(pooled(each[:FIRST_OFFSETS] for each in lengths.values())) or 0.0
    if first < LEAST_LENGTH:
        text = say(
            "Your first offsets are typically {length} of radius long, where at least a third "
            "was expected. Check how you scale them.",
            length=first,
        )
        verdict.fault(trials, FLAWED, "proposal-size", text)
    return verdict


def lowest_returned(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    text = say(
        "The answer is not the lowest point that you evaluated. "
        "Return the current point, not the last trial."
    )
    others = [trial for trial in trials if trial.answered and not _returned_lowest(trial)]
    verdict.fault(others, 2 * FLAWED, "not-lowest", text)
    return verdict


def _returned_lowest(trial: Trial) -> bool:
    run = proposals_of(trial)
    lowest = run.states(run.records())[0][-1]
    return bool(np.abs(trial.answer - lowest).max() <= SHORTEST)


def _lengths(trial: Trial, rule: Rule) -> NDArray[np.float64]:
    run = proposals_of(trial)
    radius = trial.case.arguments["radius"]
    return np.asarray(np.linalg.norm(run.offsets(rule(run)), axis=1) / radius)


def _towards_minimiser(trial: Trial) -> NDArray[np.float64]:
    run = proposals_of(trial)
    centres = run.states(run.records())[0][:-1]
    offsets = run.points - centres
    along = dots(offsets, trial.case.problem.minimiser - centres)
    return along[np.linalg.norm(offsets, axis=1) > SHORTEST]
