"""Accuracy and cost of a run that is told how many steps to make."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.nonsmooth.faults import Fault
from reference.checks.places import Place
from reference.checks.scales import NEAR_MISS, WASTEFUL, by_excess
from reference.checks.stochastic.progress import MISCOUNTED, extra_step, working
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import first_repeat
from reference.evidence.nonsmooth.averages import is_average
from reference.evidence.nonsmooth.geometry import length, same
from reference.evidence.nonsmooth.proximal import chain_of
from reference.evidence.nonsmooth.run import is_whole, share_left
from reference.evidence.nonsmooth.subgradients import walk_of
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.text import say

# Loops over range(1, steps) and range(steps + 1) are both in the books.
SPARE_STEPS = 1
# Calls to check the start and report on the answer, and the share that restarts may take back.
SPARE_CALLS, SPARE_SHARE = 3, 0.25
# The loosest usual test for iterates that no longer change, relative to their size. Most cases
# still move by more after half of their steps.
SETTLED = 1e-3
# Subgradient steps are short long before they are at the minimiser.
DIED_OUT = 1e-5
# The third step is the first with momentum, and the next two show its rule.
FEWEST_STEPS = 5


def gap_closed(trials: Sequence[Trial], *, allowed: float) -> Verdict:
    """f − f* must fall to this share. Short of that, credit goes by the digits gained."""
    verdict = Verdict()
    left = {trial: share_left(trial, trial.answer) for trial in working(verdict, trials)}
    label = say("Share of f(x0) − f* that is left")
    usual = (share_left(trial, trial.baseline.answer) for trial in left)
    verdict.measure("gap", label, left, reference=usual)
    for trial, share in left.items():
        if not (share <= allowed or (share < 1 and _averages_a_good_run(trial, allowed))):
            text = say(
                "At your answer the objective's excess over its minimum is {share} times that at "
                "the start, where at most {allowed} was expected.",
                share=share,
                allowed=allowed,
            )
            mark = NEAR_MISS * math.log(share, allowed) if share < 1 else 0.0
            verdict.fault(trial, mark, "inaccurate", text)
    return verdict


def _averages_a_good_run(trial: Trial, allowed: float) -> bool:
    """An average keeps the weight of the first points, which is no fault of the code."""
    if "subgrad" not in trial.log.oracles or not is_average(trial):
        return False
    walk = walk_of(trial)
    return share_left(trial, walk.points[walk.values.argmin()]) <= allowed


def steps_made(trial: Trial) -> tuple[int, int]:
    """Without the steps that were taken back, and with them."""
    if "subgrad" in trial.log.oracles:
        return len(walk_of(trial).slopes), len(walk_of(trial).slopes)
    return chain_of(trial).steps, chain_of(trial).made


def ends_early(trial: Trial) -> bool:
    made = steps_made(trial)[1]
    if not (0 < made < trial.case.arguments["steps"] - SPARE_STEPS and is_whole(trial)):
        return False
    if "subgrad" in trial.log.oracles:
        walk = walk_of(trial)
        return length(walk.slopes[-1]) > DIED_OUT and not (walk.lengths[-1:] <= DIED_OUT).any()
    chain = chain_of(trial)
    # Such a run has made steps of another kind, which were not counted.
    if chain.stray or chain.calls[0] > SPARE_CALLS:
        return False
    # Code may have tested the next step, and returned the point before it.
    last, tested = chain.points[-1], np.asarray(trial.log.to("prox")[-1].value)
    others = [chain.points[-2], chain.taken[-1].y, *([] if same(tested, last) else [tested])]
    return min(length(last - x) for x in others) > SETTLED * max(length(last), 1)


def last_step(trial: Trial) -> Place:
    detail = say("your run ends here, and steps is {asked}.", asked=trial.case.arguments["steps"])
    return Place(trial, steps_made(trial)[1], detail, (len(trial.log) - 1,))


def too_few_steps(trial: Trial) -> Fault | None:
    if not (trial.answered and steps_made(trial)[1] < FEWEST_STEPS and ends_early(trial)):
        return None
    text = say("Your run ends after too few steps to show the method.")
    return Fault("too-few-steps", text, last_step(trial))


def count(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    made = {trial: steps_made(trial)[0] for trial in trials}
    usual = (steps_made(trial.baseline)[0] for trial in trials)
    verdict.measure("steps", say("Steps made"), made, reference=usual)
    early = [trial for trial in trials if ends_early(trial)]
    # No stopping test leaves out the same number of steps in every case.
    left_out = {trial.case.arguments["steps"] - steps for trial, steps in made.items()}
    if len(trials) >= FEWEST_STEPS and len(left_out) == 1 and min(left_out) > SPARE_STEPS:
        early = list(trials)
    for trial, steps in made.items():
        asked = trial.case.arguments["steps"]
        text = say(
            "Your code made {made} steps where {asked} were asked for.", made=steps, asked=asked
        )
        if trial in early:
            verdict.fault(
                trial, MISCOUNTED * steps / asked, "stopped-early", text, last_step(trial)
            )
        elif steps > asked + SPARE_STEPS:
            mark = min(MISCOUNTED, by_excess(steps, asked))
            verdict.fault(trial, mark, "too-many-evaluations", text, extra_step(trial), Rank.CAUSE)
    if early:
        # A miscount goes unseen in a run that happens to have settled, and is still there.
        verdict.marks = {trial: min(verdict.mark(trial), WASTEFUL) for trial in trials}
    return verdict


def calls(trials: Sequence[Trial], *, each_step: Mapping[str, int]) -> Verdict:
    """Waste shows in every run, so the median one decides."""
    verdict = Verdict()
    for oracle, allowed in each_step.items():
        steps = {t: max(steps_made(t)[0], t.case.arguments["steps"]) for t in trials}
        spent = {trial: trial.log.counts()[oracle] for trial in trials}
        over = [t for t in trials if spent[t] > (allowed + SPARE_SHARE) * steps[t] + SPARE_CALLS]
        if 2 * len(over) <= len(trials):
            continue
        shown_on = min(over, key=lambda trial: trial.case.hidden)
        text = say(
            "Your code makes {calls} calls to {oracle} in {steps} steps. Calls allowed in a "
            "step: {allowed}.",
            calls=spent[shown_on],
            oracle=oracle,
            steps=steps[shown_on],
            allowed=allowed,
        )
        if 2 * len(repeated_calls(shown_on, oracle)) > spent[shown_on] - allowed * steps[shown_on]:
            place = first_repeat(over, oracle)
            verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
        else:
            verdict.fault(trials, WASTEFUL, "extra-calls", text)
    return verdict
