"""How far the steps go along the right direction: why a run is slow, or its search never ends."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from statistics import median

import numpy as np

from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, first_place, told_apart
from reference.checks.second_order.searches import rules
from reference.checks.second_order.searches.rules import FULL
from reference.checks.second_order.systems import Step, steps_of
from reference.checks.second_order.trial_steps import (
    PARTLY,
    Breach,
    at_point,
    in_several_runs,
    not_shorter,
    refuses_good_steps,
    retried,
    retry_detail,
)
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.reading import path_of
from reference.evidence.line_trials import searches_of
from reference.evidence.model_steps import Proposal, Round, rounds_of
from reference.evidence.stray_calls import OPENING, RETRIES
from reference.evidence.trial import Trial
from reference.text import Text, say

# Armijo's constant is under 1/2, so a step that gains this share of its slope passes any test.
ANY_ARMIJO = 0.5 - 1e-9

Reading = Callable[[Trial], list[Step]]


def own_steps(trial: Trial) -> list[Step]:
    return steps_of(rounds_of(trial))


def multiple(step: Step) -> float:
    full = step.due.newton
    return float(step.tried.step @ full / (full @ full))


def _is_full(step: Step) -> bool:
    return abs(multiple(step) - 1) <= FULL


def judge_search(verdict: Verdict, trials: Sequence[Trial], read: Reading = own_steps) -> None:
    """A fault that leaves the steps too short is paid for in the rate or in the answer."""
    failing = [trial for trial in trials if not _gains_a_digit(trial)]
    breach = refuses_good_steps(trials, _passes_armijo) or _never_shortens(trials)
    if not breach and 2 * len(failing) > len(trials):
        breach = _not_full(failing, read)
    if breach:
        breach._replace(mark=1.0).charge(verdict, trials)
        return
    searches = {trial: searches_of(trial, path_of(trial)) for trial in trials}
    shares = {
        trial: {step.tried.number: multiple(step) for step in read(trial) if step.tried.taken}
        for trial in trials
    }
    found = rules.broken(searches, shares) or rules.begins_elsewhere(searches, shares, _begins_at)
    if found and (found.code != "not-full-step" or not _not_full(trials, read)):
        verdict.fault(trials, PARTLY, *found)


def _begins_at(share: float) -> Text:
    return say(
        "The first point that you try along each direction is {share} times the full step. The "
        "method tries the full step first.",
        share=share,
    )


def slowness(verdict: Verdict, trials: Sequence[Trial], read: Reading = own_steps) -> Verdict:
    """Gives a verdict on the rate its cause. Steps that are never full are linear, however good
    their ratio."""
    if breach := _not_full(trials, read):
        verdict.notes = []
        breach._replace(code="slow-convergence").charge(verdict, trials)
    return without_advice(verdict, lambda trial: _last_searched(trial, read))


def without_advice(
    verdict: Verdict, find: Callable[[Trial], Place | None] = lambda trial: None
) -> Verdict:
    """Rewords a note on the rate that names no cause, since its advice would be a guess."""
    text = say("Near the minimiser your run converges only linearly.")
    verdict.notes = [
        note
        if note.rank is Rank.CAUSE
        else replace(
            note,
            text=text,
            place=first_place(note.trials, find) or note.place,
        )
        for note in verdict.notes
    ]
    return verdict


def _gains_a_digit(trial: Trial) -> bool:
    gradients = np.linalg.norm(path_of(trial).gradients, axis=1)
    return bool(trial.answered and gradients.size and gradients[-1] <= gradients[0] / 10)


def _backtracks(each: Round) -> bool:
    """Each trial is the same share of the one before, which no search for a minimum keeps up."""
    shares = [b.length / a.length for a, b in pairwise(each.tried[:RETRIES])]
    return all(share < 1 and abs(share / shares[0] - 1) < FULL for share in shares)


def _passes_armijo(each: Round, tried: Proposal) -> bool:
    slope = float(tried.model.gradient @ tried.step)
    return tried.gain >= -ANY_ARMIJO * slope > 0 and _backtracks(each)


def _never_shortens(trials: Sequence[Trial]) -> Breach | None:
    def growing(trial: Trial) -> list[Proposal]:
        tried = [p for each in rounds_of(trial)[-1:] for p in each.tried[:RETRIES]]
        longer = [a.failed and b.length >= a.length for a, b in pairwise(tried)]
        return [tried[OPENING]] if len(tried) == RETRIES and all(longer) else []

    def place(trial: Trial, tried: Proposal) -> Place:
        failed = rounds_of(trial)[-1].tried[: 1 if retried(trial) else OPENING][-1]
        detail = retry_detail(tried) if retried(trial) else not_shorter(failed, tried)
        return at_point(trial, tried, detail, failed.base + failed.step / 2)

    steps = {trial: retried(trial) or growing(trial) for trial in trials}
    text = say("After a trial step that raises f, your search does not shorten it.")
    return Breach("step-not-shortened", text, steps, place) if in_several_runs(steps) else None


def _not_full(trials: Sequence[Trial], read: Reading) -> Breach | None:
    """Runs whose last step is not the full one, and comes from no search for a minimum."""
    runs: dict[Trial, list[Step]] = {}
    last, judged = [], 0
    for trial in trials:
        steps, rounds = read(trial), {each.tried[0].number: each for each in rounds_of(trial)}
        judged += bool(steps)
        if not steps or not all(step.follows(trial.eps) for step in steps):
            continue
        openings = [step._replace(tried=rounds[step.tried.number].tried[0]) for step in steps]
        searched = not _backtracks(rounds[steps[-1].tried.number])
        if not (searched or _is_full(openings[-1]) or _is_full(steps[-1])):
            runs[trial] = [step for step in openings if not _is_full(step)]
            last.append(multiple(openings[-1]))
    if not runs or len(runs) < judged * (1 - CONFORMING):
        return None
    text = say(
        "Your last steps use {share} times the full step, which leaves the convergence linear at "
        "best.",
        share=median(last),
    )
    tried = {trial: [step.tried for step in run] for trial, run in runs.items()}
    return Breach("not-full-step", text, tried, lambda t, _: beside_full(t, runs[t][0]))


def beside_full(trial: Trial, step: Step) -> Place:
    due = step.tried.base + step.due.newton
    start, own, right = told_apart(step.tried.base, step.tried.point, due)
    detail = say(
        "from {start} your code goes to {own}, which is {share} times the full step to {right}.",
        start=start,
        own=own,
        share=multiple(step),
        right=right,
    )
    return at_point(trial, step.tried, detail, due)


def _last_searched(trial: Trial, read: Reading) -> Place | None:
    """From where on no step is the full one."""
    tail = list(takewhile(lambda s: s.follows(trial.eps) and not _is_full(s), read(trial)[::-1]))
    return beside_full(trial, tail[-1]) if tail else None
