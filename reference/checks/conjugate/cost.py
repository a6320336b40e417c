"""One call a step: what the calls beyond the allowance were spent on."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from reference.cases import Case
from reference.checks import budget
from reference.checks.conjugate import course
from reference.checks.descent import stopping
from reference.checks.descent.overrun import FAR_WITHIN, overrun
from reference.checks.places import Place, first_place, shown
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import first_repeat
from reference.evidence.iterates.products import at_iterates, products_of, vectors_of
from reference.evidence.iterates.reading import path_of, whole_path
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.methods.krylov import cg_run
from reference.text import Text, say

# The products that the statement leaves to spare.
SPARE_STEPS = 3


def calls(
    trials: Sequence[Trial], *, oracle: str, allowed: Callable[[Case], int], advice: Text
) -> Verdict:
    verdict = budget.calls(trials, oracle=oracle, allowed=allowed, advice=advice)
    for trial in trials:
        excess = len(trial.log) - allowed(trial.case)
        if excess > 0 and (waste := _waste(trial, oracle, excess)):
            verdict.fault(trial, 1.0, "too-many-evaluations", *waste, Rank.CAUSE)
    return verdict


def steps_past_eps(trials: Sequence[Trial]) -> Verdict:
    """Conjugate gradients can go on only where the residual falls by degrees, so those cases
    decide for all."""
    verdict, able, late = Verdict(), [], {}
    for trial in trials:
        given = {**trial.case.arguments, "eps": trial.eps * FAR_WITHIN**3}
        due, further = (
            cg_run(c).directions for c in (trial.case, replace(trial.case, arguments=given))
        )
        if len(further) > (most := len(due) + SPARE_STEPS):
            able.append(trial)
            if len(products_of(trial, further).found) > most:
                late[trial] = course.went_on(trial, products_of(trial, due))
    if 2 * len(late) > len(able):
        place = first_place(late, late.get)
        verdict.fault(trials, WASTEFUL, "too-many-evaluations", overrun(), place, Rank.CAUSE)
    return verdict


def _waste(trial: Trial, oracle: str, excess: int) -> tuple[Text, Place | None] | None:
    """The kind of needless call that accounts for the whole excess, if one does."""
    late = say("Your run meets eps in time, and then spends more iterations.")
    if "b" in trial.case.arguments:
        run = products_of(trial, cg_run(trial.case).directions)
        if not run.complete:
            return None
        if len(run.later) >= excess:
            return late, course.went_on(trial, run)
    elif oracle == "grad" and len(whole_path(trial)) - len(path_of(trial)) >= excess:
        return late, stopping.went_on(trial)
    if len(repeated_calls(trial, oracle)) >= excess:
        text = say("Your code asks {oracle} again for what it has been told.", oracle=oracle)
        return text, first_repeat([trial], oracle)
    if oracle == "matvec" and len(residuals := np.flatnonzero(at_iterates(trial))[1:]) >= excess:
        text = say("Your code multiplies each iterate as well as each direction.")
        call = int(residuals[0])
        detail = say(
            "call {number} multiplies the iterate {point}.",
            number=call + 1,
            point=shown(vectors_of(trial)[call]),
        )
        return text, Place(trial, None, detail, (call,))
    return None
