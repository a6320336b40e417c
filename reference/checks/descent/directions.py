"""Compares the directions of a method's steps with those that it should take."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Matrix
from reference.checks.verdict import WRONG_METHOD, Verdict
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
    most_steps: int = MOST_STEPS,
    share: float = CONFORMING,
    path: Rule | None = None,
) -> bool:
    """Fault all trials unless most steps follow `expected`, one row for each step of a path."""
    found = {}
    for trial in trials:
        route = path_of(trial, path)
        if len(route):
            route = Path(route.problem, route.points[: most_steps + 1], route.tried[:most_steps])
            found[trial] = cosines(route.steps, expected(route))
    if not found:
        return True
    shares = {trial: float(np.mean(each >= ALIGNED)) for trial, each in found.items()}
    verdict.measure("direction", say("Share of steps along {name}", name=name), shares, theory=1.0)
    pooled = np.concatenate(list(found.values()))
    if np.mean(pooled >= ALIGNED) >= share:
        return True
    if np.mean(pooled <= -ALIGNED) >= CONFORMING:
        verdict.fault(trials, 0.0, "uphill", uphill())
        return False
    text = say(
        "Only {aligned} of {steps} steps follow {name}. {advice}",
        aligned=int(np.sum(pooled >= ALIGNED)),
        steps=pooled.size,
        name=name,
        advice=advice,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return False


def uphill() -> Text:
    return say(
        "Your steps or your line search go uphill, where f grows. "
        "Check the sign of the direction in both."
    )


def require_calls(verdict: Verdict, trials: Sequence[Trial], oracle: str) -> bool:
    """Fault all trials if most of those that did some work never asked this oracle."""
    working = [trial for trial in trials if trial.answered and len(trial.log)]
    if 2 * sum(not trial.log.to(oracle) for trial in working) <= len(working):
        return True
    text = say("The method is built on {oracle}, and your code never calls it.", oracle=oracle)
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return False
