"""Adam: every step against the recurrence, and the answer against its last iterate."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reference.checks.descent import recurrence
from reference.checks.stochastic import progress
from reference.checks.stochastic.chance import BARELY_PROVEN
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say

# In first steps of the method. That of gradient descent is as many as the slope is steep.
LEAP = 10_000
UPHILL = say("Your steps go along the gradient, so f grows.")


def follows(
    trials: Sequence[Trial],
    *,
    formula: recurrence.Formula,
    mistakes: Sequence[Mistake],
    tolerance: float,
    faint: str | None = None,
    folded: recurrence.Formula | None = None,
) -> Verdict:
    """`tolerance` is that of `progress.last_iterate`, which judges a run that mostly conforms.
    In cases of the kind `faint` epsilon counts, and the steps may follow `folded` instead."""
    small = [trial for trial in trials if trial.case.kind == faint]
    usual = [trial for trial in trials if trial not in small]
    verdict = progress.from_x0(trials)
    if verdict.notes:
        return verdict
    verdict = _recurrence(usual, formula, mistakes, tolerance)
    for note in [*verdict.notes]:
        if len(note.trials) == len(usual):
            verdict.fault(small, note.mark, note.code, note.text, note.place, note.rank)
    if not verdict.notes:
        text = say(
            "Your steps follow the method while the gradient is of ordinary size, and leave it "
            "where a component is so small that ε counts."
        )
        formulas = [formula, folded or formula]
        replayed = recurrence.replay(
            small, formulas=formulas, advice=text, share=recurrence.EVERY_STEP
        )
        for note in replayed.notes:
            verdict.fault(trials, BARELY_PROVEN, "wrong-epsilon", text, note.place)
    return verdict


def _recurrence(
    trials: Sequence[Trial],
    formula: recurrence.Formula,
    mistakes: Sequence[Mistake],
    tolerance: float,
) -> Verdict:
    # With every gradient at one point, the log shows no step to compare.
    moving = [t for t in trials if len(path_of(t)) > 1 or len(t.log) <= progress.SPARE_CALLS]
    advice = say("Work out the first two steps of a public case and compare.")
    verdict = recurrence.replay(moving, formulas=[formula], mistakes=mistakes, advice=advice)
    stuck = [trial for trial in trials if trial not in moving and len(path_of(trial))]
    if stuck and not moving:
        text = say("Your code asks about one and the same point in every step.")
        verdict.fault(stuck, 0.0, DEPARTS, text, rank=Rank.SYMPTOM)
        return verdict
    if not verdict.notes:
        return Verdict.joined([verdict, progress.last_iterate(trials, tolerance=tolerance)])
    stepped = [trial for trial in moving if len(path_of(trial))]
    if stepped and all(map(_starts_uphill, stepped)):
        # Whatever else is wrong with such steps, their sign is.
        verdict.notes = [
            replace(note, code="uphill", text=UPHILL)
            if note.code in (WRONG_METHOD, DEPARTS)
            else note
            for note in verdict.notes
        ]
    elif stepped and all(map(_starts_with_leap, stepped)):
        # Such steps grow so fast that they lie along the last gradient, whatever their formula.
        text = say("Your very first step is over {times} times as long as Adam's.", times=LEAP)
        verdict.notes = [
            replace(note, text=text) if note.code == WRONG_METHOD else note
            for note in verdict.notes
        ]
    return verdict


def _starts_with_leap(trial: Trial) -> bool:
    own, due = path_of(trial).steps[0], path_of(trial.baseline).steps[0]
    return bool(np.linalg.norm(own) > LEAP * np.linalg.norm(due))


def _starts_uphill(trial: Trial) -> bool:
    path = path_of(trial)
    return bool(np.all(path.steps[0] * path.gradients[0] > 0))
