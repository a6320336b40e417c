"""Quasi-Newton methods: an update is replayed over the iterates and must predict the steps."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.descent.directions import CONFORMING, require_calls
from reference.checks.descent.rate import SUPERLINEAR_RATIO
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.reading import path_of
from reference.evidence.iterates.updates import MOST_STEPS, along, replay_update
from reference.evidence.trial import Trial
from reference.methods.quasi_newton import Update
from reference.task import Mistake
from reference.text import say
from reference.theory import Iterates

# Resets every n steps leave over half of the steps to the update.
LEAST_UPDATED = 0.3
# A wrong update often points uphill, and a safeguard then hides it behind the antigradient.
LEAST_MISTAKEN = 0.1
# A search to 1% leaves at most 0.01 of the slope. Only the first steps count, since near the
# minimum the full step is almost exact by itself.
EXACT_SLOPE, FIRST_STEPS = 0.01, 4
# An exact search never misses on its first step; an interpolating Wolfe search hits about half.
EXACT_FEEDS = 0.9
# Damping repeats one ratio, which the points of a line search do not. Checked on half steps.
STEADY, TAIL = 0.02, 6


def updates(
    trials: Sequence[Trial], *, name: str, family: Mapping[str, Update], mistakes: Sequence[Mistake]
) -> Verdict:
    """The steps must follow `family[name]`, or after exact searches any update of the family."""
    verdict = Verdict()
    paths = [path for trial in trials if len(path := path_of(trial)) > 1]
    if not require_calls(verdict, trials, "grad"):
        return verdict
    own = _tally(paths, family[name])
    label = say("Share of steps along {name}", name=name)
    share = own["updated"] / max(own.total(), 1)
    verdict.measure("direction", label, dict.fromkeys(trials, share), theory=1.0)
    if _explains(own, LEAST_UPDATED):
        return verdict
    for other, update in family.items():
        if other != name and _explains(_tally(paths, update), LEAST_UPDATED):
            if not _searches_exactly(paths):
                text = say(
                    "Your steps follow the {other} update, and the task asks for {name}. The two "
                    "agree only after exact searches. Look at the formula, and at whether it is "
                    "the one for the Hessian or for its inverse.",
                    other=other,
                    name=name,
                )
                verdict.fault(trials, 0.0, WRONG_METHOD, text)
            return verdict
    for mistake in mistakes:
        if _explains(_tally(paths, mistake.formula), LEAST_MISTAKEN):
            verdict.fault(trials, 0.0, mistake.code, mistake.text)
            return verdict
    text = say(
        "Only {aligned} of {steps} steps after the first follow the {name} update. Check that s "
        "is the step taken, that each new matrix takes y to s, and that it is kept for the next "
        "update. A safeguard that acts at every step can hide a wrong formula.",
        aligned=own["updated"],
        steps=own.total(),
        name=name,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def full_steps(trials: Sequence[Trial]) -> Verdict:
    """Damped steps line up once the matrix is good, and the rule of rays takes them for a single
    search. They show as a steady ratio of the errors at the last gradient points."""
    verdict, steady = Verdict(), []
    for trial in trials:
        errors = path_of(trial, Iterates.GRADIENTS).errors[-TAIL:]
        ratios = errors[1:] / errors[:-1]
        if (
            errors.size == TAIL
            and np.ptp(ratios) < STEADY
            and SUPERLINEAR_RATIO < ratios[-1] < 1 - STEADY
        ):
            steady.append(float(ratios[-1]))
    if 2 * len(steady) > len(trials):
        text = say(
            "The measured order is 1 where a superlinear rate is expected: each of the last "
            "steps leaves {ratio} of the error. Try the full step first.",
            ratio=float(np.median(steady)),
        )
        verdict.fault(trials, 0.0, "slow-convergence", text)
    return verdict


def _tally(paths: Sequence[Path], update: Update) -> Counter[str]:
    return Counter(kind for path in paths for kind in replay_update(path, update))


def _explains(tally: Counter[str], least: float) -> bool:
    updated = tally["updated"]
    often = updated >= max(least * tally.total(), 1)
    return often and updated >= CONFORMING * (updated + tally["unexplained"])


def _searches_exactly(paths: Sequence[Path]) -> bool:
    """The step that feeds a run's first update is judged apart as well, since exact antigradient
    steps before it would vouch for a search that is no longer in use."""
    early, feeding = [], []
    for path in paths:
        exact = slopes_left(path)[:MOST_STEPS] <= EXACT_SLOPE
        early += list(exact[:FIRST_STEPS])
        turned = (k for k in range(1, exact.size) if not along(path.steps[k], path.gradients[k]))
        if (first := next(turned, None)) is not None:
            feeding.append(exact[first - 1])
    return bool(np.mean(early) >= CONFORMING and sum(feeding) >= EXACT_FEEDS * len(feeding))
