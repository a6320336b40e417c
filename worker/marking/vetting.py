"""Tries an instructor's changes on the reference solver before any student meets them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reference.customisation import (
    Customisation,
    about_function,
    customise,
    takes_variants,
    variant_case,
)
from reference.examples import Role, examples_of
from reference.formulas.own_functions import own_case
from reference.labs.variants import Variant, about_variant
from reference.refusal import Refusal
from reference.task import Task
from reference.text import Text, say
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.needed_limits import Needs
from worker.marking.scoring import mark
from worker.marking.verification import HONEST_AT_LEAST
from worker.running.trials import ExecutedTrial, run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import UnsolvableTask, hidden_trials, public_cases

SEEDS = 3
# Draws of a function with parameters, all of which must work. A student's variant redraws one
# that does not, so the rare failure that these miss costs nobody a mark.
DRAWS = 8


def vet(task: Task, changes: Customisation) -> list[Text]:
    """Raise `Refusal` unless the reference gets full marks; return warnings about fairness.

    Too few calls are refused last, so that the limits on offer are all that is left to change.
    """
    changed = customise(task, changes)
    # A contest has no reference solver.
    if changes == Customisation() or task.contest:
        return []
    # The reference is written in one form, and proves the cases solvable whichever is refused.
    changed = replace(changed, refused_forms=frozenset())
    needs = Needs(changed)
    own = list(_own_trials(task, changes, needs))
    public = [needs.trial(case) for case in public_cases(changed)[: len(task.public)]]
    variants = _variants(changed, changes)
    individual = [_variant_trial(changed, each, needs) for each in variants]
    hidden = _hidden_trials(needs)
    # Own public cases are the same on every seed and may be long, so they are marked once.
    whole = [*public, *own, *hidden[-1]]
    for trials in (*([*public, *each] for each in hidden[:-1]), whole):
        _require_full_marks(changed, trials)
    for variant, trial in zip(variants, individual, strict=True):
        # Alone, a case may miss what is judged by the median; only then is the rest needed.
        if mark(changed, [trial]).score < 100:
            with about_variant(variant.number):
                _require_full_marks(changed, [*public, trial, *hidden[-1]])
    needs.require()
    longest = sorted(individual, key=lambda trial: len(trial.log))[-1:]
    times = needs.warnings() if changes.limits.calls else []
    return [*times, *_repeated(variants), *_warnings(changed, [*whole, *longest])]


def _own_trials(task: Task, changes: Customisation, needs: Needs) -> Iterator[ExecutedTrial]:
    """Tries every own function, and gives the trials of the public ones."""
    place = len(task.public)
    for number, function in enumerate(changes.own_functions, start=1):
        drawn = function.hidden and function.parameters
        name = say("Function {number}", number=number)
        place += not function.hidden
        try:
            for rng in map(np.random.default_rng, range(DRAWS)) if drawn else [None]:
                case = replace(own_case(task, function, rng), name=f"public-{place}")
                trial = needs.solved(case, name)
        except Refusal as refusal:
            raise about_function(number, refusal) from None
        if not function.hidden:
            yield trial


def _variants(task: Task, changes: Customisation) -> list[Variant]:
    variants = changes.variants.resolved() if changes.variants else []
    return variants if takes_variants(task, changes.variants) else []


def _variant_trial(task: Task, variant: Variant, needs: Needs) -> ExecutedTrial:
    case = variant_case(task, variant)
    with about_variant(variant.number):
        return needs.solved(case, say("Variant {number}", number=variant.number))


def _hidden_trials(needs: Needs) -> list[list[ExecutedTrial]]:
    """For each seed, under the least limit that lets every family be drawn."""
    while True:
        task = needs.task_with_enough()
        try:
            return [hidden_trials(task, seed) for seed in range(SEEDS)]
        except UnsolvableTask as error:
            if error.trial:
                needs.trial(error.trial.case)
            if needs.task_with_enough().limits == task.limits:
                raise Refusal(error.text) from None


def _require_full_marks(task: Task, trials: list[ExecutedTrial]) -> None:
    score, reason = _outcome(task, trials)
    if score < 100:
        text = say("The reference solver would score {score}. {reason}", score=score, reason=reason)
        raise Refusal(text)


def _repeated(variants: list[Variant]) -> list[Text]:
    seen: dict[tuple[str, str], int] = {}
    for each in variants:
        if (first := seen.setdefault((each.formula, each.place_latex), each.number)) != each.number:
            text = say("Variants {first} and {other} are the same.", first=first, other=each.number)
            return [text]
    return []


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
