"""Newton's method: each step solves the system of the Hessian at its own iterate."""

import math
from collections.abc import Sequence

from reference.checks.descent.rate import quadratic
from reference.checks.second_order import lengths, systems
from reference.checks.second_order.downhill import searched_downhill
from reference.checks.second_order.effort import require_work
from reference.checks.second_order.searches import points, retelling, rules
from reference.checks.second_order.trial_steps import SLIGHTLY
from reference.checks.verdict import Verdict
from reference.evidence.iterates.hessians import newton_iterates
from reference.evidence.iterates.reading import path_of
from reference.evidence.line_trials import searches_of
from reference.evidence.model_steps import rounds_of
from reference.evidence.trial import Trial
from reference.text import say

# Runs are short, so three honest steps are most of one. With a definite Hessian all can be honest.
NEWTON_SHARE = 0.9


def directions(trials: Sequence[Trial]) -> Verdict:
    return _by_the_calls(_steps(trials), trials)


def _by_the_calls(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    retelling.retell(points.come_first(verdict, trials), retelling.not_finite(trials))
    if not verdict.notes:
        searches = {trial: searches_of(trial, path_of(trial)) for trial in trials}
        if found := rules.closes_in_amiss(searches):
            verdict.fault(trials, SLIGHTLY, *found)
    return verdict


def _steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_work(verdict, trials, "hess"):
        runs = {trial: systems.steps_of(rounds_of(trial, newton_iterates)) for trial in trials}
        if systems.require(verdict, runs, say("the Newton direction"), share=NEWTON_SHARE):
            lengths.judge_search(verdict, trials)
    return verdict


def order_two(trials: Sequence[Trial]) -> Verdict:
    return lengths.slowness(quadratic(trials), trials)


def damped(trials: Sequence[Trial]) -> Verdict:
    """Of a wrong direction and a step that raises f, the later one may only be an effect."""

    def when(verdict: Verdict) -> tuple[float, int]:
        place = next((note.place for note in verdict.notes if note.place), None)
        return (trials.index(place.trial), place.step or 0) if place else (math.inf, 0)

    turned, rose = _steps(trials), searched_downhill(trials)
    if when(rose) < when(turned):
        turned.notes, turned.marks = [], {}
    elif turned.mark(trials[0]) == 0:
        rose.notes, rose.marks = [], {}
    return _by_the_calls(Verdict.joined([turned, rose]), trials)
