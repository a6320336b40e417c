"""Compares the directions of a method's steps with those that it should take."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Matrix
from reference.checks.descent.departures import first_departure, first_uphill, wrong_direction
from reference.checks.descent.neighbours import NAMING_STEPS, neighbour
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import Path, cosines
from reference.evidence.iterates.reading import Rule, path_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# About 0.25 degrees. Rounding in the shortest steps gives a hundredth of that; neighbouring
# methods differ by degrees.
ALIGNED = 1 - 1e-5
# Below this share of conforming steps the method is another one. Honest solutions keep over
# 0.95; methods that only start alike keep under 0.4.
CONFORMING = 0.7
# A run that never stops would otherwise outvote all the others.
MOST_STEPS = 60


def require(
    verdict: Verdict,
    trials: Sequence[Trial],
    *,
    expected: Callable[[Path], Matrix],
    name: Text,
    advice: Text,
    most_steps: int | None = None,
    share: float = CONFORMING,
    path: Rule | None = None,
    mostly: float = 1.0,
) -> bool:
    """Fault all trials unless most steps follow `expected`, one row for each step of a path.
    With `mostly` of its steps a run only departs from the method."""
    whole = {
        t: path_of(t, path).first(most_steps) if most_steps else judged_path(t, path)
        for t in trials
    }
    routes = {trial: route for trial, route in whole.items() if len(route)}
    if not routes:
        return True
    due = {trial: expected(route) for trial, route in routes.items()}
    found = {trial: cosines(route.steps, due[trial]) for trial, route in routes.items()}
    shares = {trial: float(np.mean(each >= ALIGNED)) for trial, each in found.items()}
    verdict.measure("direction", say("Share of steps along {name}", name=name), shares, theory=1.0)
    pooled = np.concatenate(list(found.values()))
    if np.mean(pooled >= ALIGNED) >= share:
        return True
    place = first_departure(
        {trial: each >= ALIGNED for trial, each in found.items()},
        lambda trial, step: wrong_direction(trial, routes[trial], step, due[trial]),
    )
    if np.mean(pooled <= -ALIGNED) >= CONFORMING and (rise := first_uphill(routes)):
        verdict.fault(trials, 0.0, "uphill", uphill(), rise)
        return False
    # A name rests on the first steps, so it is false of a run that only departs later.
    early = np.concatenate([each[:NAMING_STEPS] for each in found.values()])
    if np.mean(early >= ALIGNED) < CONFORMING and (named := neighbour(routes.values())):
        text = say("{problem} {advice}", problem=named, advice=advice)
    else:
        text = say(
            "Only {aligned} of {steps} steps follow {name}.",
            aligned=int(np.sum(pooled >= ALIGNED)),
            steps=pooled.size,
            name=name,
        )
    code = DEPARTS if np.mean(pooled >= ALIGNED) >= mostly else WRONG_METHOD
    verdict.fault(trials, 0.0, code, text, place)
    return False


def judged_path(trial: Trial, rule: Rule | None = None, unfinished: int = MOST_STEPS) -> Path:
    """The whole run up to eps; of one that never ends, only its first steps."""
    path = path_of(trial, rule)
    return path if trial.answered else path.first(unfinished)


def uphill() -> Text:
    return say("Your steps go uphill, where f grows.")


def require_calls(verdict: Verdict, trials: Sequence[Trial], oracle: str) -> bool:
    """Fault all trials if most of those that did some work never asked this oracle."""
    working = [trial for trial in trials if trial.answered and len(trial.log)]
    without = sum(not plain_log(trial).to(oracle) for trial in working)
    if 2 * without <= len(working):
        return True
    text = say("The method is built on {oracle}, and your code never calls it.", oracle=oracle)
    if any(trial.log.to(oracle) for trial in trials):
        text = say(
            "The method is built on {oracle}, and {count} of your runs never call it.",
            oracle=oracle,
            count=without,
        )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return False
