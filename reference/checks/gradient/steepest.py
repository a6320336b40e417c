"""Steepest descent: each step follows the antigradient to the minimum along it."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.descent.departures import pooled
from reference.checks.descent.directions import CONFORMING, judged_path, require, require_calls
from reference.checks.gradient.line_search import (
    EXACT_SLOPE,
    LOOSE,
    first_miss,
    loose_search,
    require_every_minimum,
)
from reference.checks.gradient.strays import antigradient, tell_of_strays
from reference.checks.gradient.trial_points import looks_elsewhere
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import SAME_STEP, Path, shares_of_the_way, slopes_left
from reference.evidence.iterates.searches import is_blind, minimises, splits
from reference.evidence.trial import Trial
from reference.text import Text, say

# Honest searches, down to a tolerance of 0.01, are exact in all of their steps.
EXACT_SHARE = 0.9
# Three times the error that the statement allows. No model of f will do for a search here.
FAR_OFF = 0.03
# Splitting by a factor of 0.1 or more covers a tenth of the way to the minimum. A broken search
# that shrinks towards its start covers a hundredth at most.
SHORTEST_SPLIT = 0.03
# A run that stalls later repeats its points, which then no longer show its search.
FIRST_STEPS = 8


def exact_antigradient_steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if (
        not looks_elsewhere(verdict, trials)
        and require_calls(verdict, trials, "grad")
        and require(
            verdict,
            trials,
            expected=lambda path: -path.gradients[:-1],
            name=say("the antigradient"),
            advice=say("Steepest descent follows the antigradient in every step."),
            share=EXACT_SHARE,
            mostly=CONFORMING,
        )
    ):
        _require_exact(verdict, trials)
    return tell_of_strays(verdict, trials, antigradient)


def _require_exact(verdict: Verdict, trials: Sequence[Trial]) -> None:
    paths = {trial: path for trial in trials if len(path := judged_path(trial))}
    if not paths:
        return
    slopes = {trial: slopes_left(path) for trial, path in paths.items()}
    verdict.measure(
        "slope-left",
        say("Slope left at the end of a step"),
        {trial: float(np.median(each)) for trial, each in slopes.items()},
        theory=0.0,
    )
    exact = {trial: each <= EXACT_SLOPE for trial, each in slopes.items()}
    tried = [each for path in paths.values() for each in path.tried]
    searched = np.array([not (is_blind(each) or splits(each)) for each in tried])
    found = np.mean(searched & np.concatenate(list(exact.values())))
    if found >= CONFORMING and pooled(exact) >= EXACT_SHARE:
        require_every_minimum(verdict, paths, far=FAR_OFF)
    elif (searched.mean() >= CONFORMING and found >= LOOSE * CONFORMING) or _seeks_minimum(paths):
        loose_search(verdict, trials, exact)
    elif len(tried) > len(paths) or any(trial.answered for trial in paths):
        # One step of a run that then gets stuck shows no rule.
        place = first_miss(exact)
        verdict.fault(trials, 0.0, WRONG_METHOD, _other_rule(list(paths.values())), place)


def _seeks_minimum(paths: Mapping[Trial, Path]) -> bool:
    """Splitting compares values, so halving on slopes alone is a bisection."""
    slopes_only = not any(trial.log.to("f") for trial in paths)
    seeks = [
        minimises(tried) or (splits(tried) and (slopes_only or way < SHORTEST_SPLIT))
        for path in (each.first(FIRST_STEPS) for each in paths.values())
        for tried, way in zip(path.tried, shares_of_the_way(path), strict=True)
    ]
    return bool(np.mean(seeks) > 1 / 2)


def _other_rule(paths: list[Path]) -> Text:
    tried = [each for path in paths for each in path.tried]
    if np.mean([splits(each) for each in tried]) > 1 / 2:
        return say("Your trial steps only shrink by one factor, as in step splitting.")
    if all(map(is_blind, tried)) and all(map(_has_one_multiplier, paths)):
        return say(
            "Your steps all use one multiplier, and your calls show no search along the ray."
        )
    return say("Most of your steps do not end at a minimum found along the ray.")


def _has_one_multiplier(path: Path) -> bool:
    multipliers = np.linalg.norm(path.steps, axis=1) / np.linalg.norm(path.gradients[:-1], axis=1)
    return bool(np.ptp(multipliers) <= SAME_STEP * multipliers[0])
