"""Tries an instructor's changes on the reference solver before any student meets them."""

from dataclasses import replace

import numpy as np

from reference.customisation import Customisation, about_function, customise
from reference.examples import Role, examples_of
from reference.formulas.own_functions import OwnFunction, own_case
from reference.refusal import Refusal
from reference.task import Task
from reference.text import Text, say
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.verification import HONEST_AT_LEAST
from worker.running.trials import ExecutedTrial, run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import UnsolvableTask, build_variant, reference_trial, shortcoming

SEEDS = 3
# Draws of a function with parameters, all of which must work. A student's variant redraws one
# that does not, so the rare failure that these miss costs nobody a mark.
DRAWS = 8


def vet(task: Task, changes: Customisation) -> list[Text]:
    """Raise `Refusal` unless the reference gets full marks; return warnings about fairness."""
    changed = customise(task, changes)
    if changes == Customisation():
        return []
    for number, function in enumerate(changes.own_functions, start=1):
        try:
            _try_function(task, changed, function)
        except Refusal as refusal:
            raise about_function(number, refusal) from None
    # The reference is written in one form, and proves the cases solvable whichever is refused.
    any_form = replace(changed, refused_forms=frozenset())
    for seed in range(SEEDS):
        try:
            variant = build_variant(any_form, seed)
        except UnsolvableTask as error:
            raise Refusal(error.text) from None
        score, reason = _outcome(any_form, variant)
        if score < 100:
            text = say(
                "The reference solver would score {score}. {reason}", score=score, reason=reason
            )
            raise Refusal(text)
    return _warnings(any_form, variant)


def _try_function(task: Task, changed: Task, function: OwnFunction) -> None:
    drawn = function.hidden and function.parameters
    for rng in map(np.random.default_rng, range(DRAWS)) if drawn else [None]:
        if reason := shortcoming(changed, reference_trial(changed, own_case(task, function, rng))):
            raise Refusal(reason)


def _warnings(task: Task, variant: list[ExecutedTrial]) -> list[Text]:
    warnings = []
    for example in examples_of(task):
        if example.role is Role.HONEST:
            trials = run_cases(task, variant, TrustedRunner.from_source(example.source))
            score, reason = _outcome(task, trials)
            if score < HONEST_AT_LEAST:
                text = say(
                    "The correct example {name} would score {score}. {reason}",
                    name=example.name.removeprefix("honest_"),
                    score=score,
                    reason=reason,
                )
                warnings.append(text)
    return warnings


def _outcome(task: Task, trials: list[ExecutedTrial]) -> tuple[float, Text | str]:
    results = assess(task, Program({}, ""), trials)
    return results["score"], next((finding.text for finding in results["findings"]), "")
