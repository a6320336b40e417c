"""Whether one step passes its rule, and whether it was found by that rule's search."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from reference.cases import Case
from reference.checks.interval.method import FLAWED, most
from reference.checks.step_rules.conditions import TOO_LONG, TOO_SHORT, Objection
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.ray_trials import same_step, tried
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

Rule = Callable[[Case, float], Objection | None]

# Trials after one that passed. This leaves room for a search that brackets before it tests; golden
# section needs 14 for three digits of the minimum.
LINGERING = 8
# No honest search is longer, and a runaway need not be read to its end.
READ_TRIALS = 45
# A wrong test may pass no step at all. A search this long is taken to have ended at its own cap.
GAVE_UP = 20
# One case can agree with a wrong test by chance.
TELLING_CASES = 2


def passes(trials: Sequence[Trial], *, objection: Rule) -> Verdict:
    verdict = Verdict()
    if len(trials) > 2 and len({trial.answer for trial in trials}) == 1:
        same = say("The answer is the same for every case. Work it out from the arguments.")
        verdict.fault(trials, 0.0, "no-work", same)
        return verdict
    for trial in trials:
        if found := objection(trial.case, float(trial.answer)):
            verdict.fault(trial, 0.0, *found)
    return verdict


def passes_a_form(
    trials: Sequence[Trial], *, objections: Mapping[str, Rule], forms: frozenset[str]
) -> Verdict:
    """`objections` runs from the weakest form to the strongest; the weakest accepted one counts."""
    accepted = [rule for form, rule in objections.items() if form in forms]
    return passes(trials, objection=accepted[0] if accepted else [*objections.values()][-1])


def backtracks(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    searches = [steps for trial in trials if len(steps := tried(trial, "f")) > 2]
    uneven = sum(not _geometric(steps[:READ_TRIALS]) for steps in searches)
    if 2 * uneven > len(searches):
        text = say(
            "In {missed} of {cases} searches the trial steps do not shrink by a constant factor. "
            "Look at how the next step is made from the last.",
            missed=uneven,
            cases=len(searches),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif blind := _untested(trials, "f"):
        verdict.fault(trials, 0.0, WRONG_METHOD, blind)
    return verdict


def _geometric(steps: Sequence[float]) -> bool:
    # Far below the first step, rounding of x + α·d blurs the ratio.
    ratios = [after / before for before, after in pairwise(steps) if after > 1e-6 * steps[0]]
    return all(ratio < 1 and math.isclose(ratio, ratios[0], rel_tol=1e-4) for ratio in ratios)


def _untested(trials: Sequence[Trial], oracle: str) -> Text | None:
    """A loop that shrinks once more before it returns has still tested its steps."""
    answered = [trial for trial in trials if trial.answered]
    blind = [
        trial
        for trial in answered
        if not any(step >= trial.answer * (1 - 1e-7) for step in tried(trial, oracle))
        or (oracle == "grad" and not any(same_step(s, trial.answer) for s in tried(trial, oracle)))
    ]
    if not most(blind, answered):
        return None
    return say(
        "In {missed} of {cases} cases you did not call {oracle} at the step that you returned, "
        "so the rule was not tested there.",
        missed=len(blind),
        cases=len(answered),
        oracle=oracle,
    )


def brackets(
    trials: Sequence[Trial], *, objection: Rule, slopes: bool, mistakes: Sequence[Mistake] = ()
) -> Verdict:
    """`slopes` says whether the rule needs the gradient at its trial steps. A mistake's formula
    is a test of (case, step)."""
    verdict = Verdict()
    searches = {trial: tried(trial, "f", "grad")[:READ_TRIALS] for trial in trials}
    faults = {
        trial: [found and found.code for found in (objection(trial.case, s) for s in steps)]
        for trial, steps in searches.items()
    }
    if mistake := next((m for m in mistakes if _explains(m, searches, faults)), None):
        verdict.fault(trials, FLAWED, mistake.code, mistake.text)
        return verdict
    if text := _other_method(faults, slopes):
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
        return verdict
    failed = [trial for trial in trials if not trial.answered or faults[trial][-1:] != [None]]
    short = [trial for trial in trials if faults[trial][:1] == [TOO_SHORT]]
    stuck = [t for t in short if t in failed and max(searches[t]) == searches[t][0]]
    if most(stuck, short) and all(len(searches[trial]) == 1 for trial in stuck):
        text = say(
            "In {count} cases your first step was too short and you tried no longer one. "
            "Backtracking alone is Armijo's rule.",
            count=len(stuck),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif len(backwards := [t for t in failed if _turns_wrong(searches[t], faults[t])]) > 1:
        text = say(
            "After a step that was too short you try a shorter one, or after one too long a "
            "longer one. Look at which way each failed condition must move the step."
        )
        verdict.fault(backwards, 0.0, "wrong-way", text)
    elif cycling := [trial for trial in trials if _cycles(trial, searches[trial])]:
        text = say(
            "Your search returns to the same few steps again and again, and jumps over those that "
            "pass. Remember which steps were too short and too long."
        )
        verdict.fault(cycling, 0.0, "step-cycles", text)
    return verdict


Faults = Mapping[Trial, Sequence[str | None]]


def _other_method(faults: Faults, slopes: bool) -> Text | None:
    trials = list(faults)
    passing = [trial for trial in trials if None in faults[trial]]
    lingering = [
        trial
        for trial in passing
        if trial.answered and len(faults[trial]) - faults[trial].index(None) > LINGERING
    ]
    if 2 * len(lingering) > len(passing):
        return say(
            "In {count} cases the search went on long after a step had passed, as a search for "
            "the minimum does. Test the rule at each trial, and stop at the first that passes.",
            count=len(lingering),
        )
    if not slopes and most([trial for trial in trials if tried(trial, "grad")], trials):
        return say(
            "You call grad at the trial steps, as Wolfe's rule does. This rule compares values "
            "of f, and needs the slope only at x."
        )
    return _untested(trials, "f") or (_untested(trials, "grad") if slopes else None)


def _explains(mistake: Mistake, searches: Mapping[Trial, Sequence[float]], faults: Faults) -> bool:
    """Every search stopped just where the wrong test would, and the right one often would not."""
    stopped = gave_up = 0
    for trial, steps in searches.items():
        passed = [_passes_wrongly(mistake, trial.case, step) for step in steps[:GAVE_UP]]
        if len(steps) >= GAVE_UP:
            gave_up += not any(passed) and None in faults[trial]
        elif steps and trial.answered:
            if not same_step(steps[-1], trial.answer) or any(passed[:-1]) or not passed[-1]:
                return False
            stopped += faults[trial][-1] in (TOO_LONG, TOO_SHORT) or None in faults[trial][:-1]
    return stopped > 0 and stopped + gave_up >= TELLING_CASES


def _passes_wrongly(mistake: Mistake, case: Case, step: float) -> bool:
    try:
        return bool(mistake.formula(case, step))
    except (ArithmeticError, ValueError):
        # The step is so long that the problem overflows.
        return False


def _turns_wrong(steps: Sequence[float], faults: Sequence[str | None]) -> bool:
    if len(steps) < 2:
        return False
    return faults[0] == (TOO_SHORT if steps[1] < steps[0] else TOO_LONG)


def _cycles(trial: Trial, steps: Sequence[float]) -> bool:
    return 1 < len(steps) < READ_TRIALS / 2 and len(trial.log.to("f")) > 2 * READ_TRIALS
