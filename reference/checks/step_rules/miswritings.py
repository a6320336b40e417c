"""The usual wrong tests for sufficient decrease, and whether a search's stops match a test."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from reference.cases import Case
from reference.checks.step_rules.conditions import TOO_LONG, TOO_SHORT, Rule
from reference.checks.step_rules.record import GAVE_UP, TELLING_CASES, Search
from reference.evidence.ray_trials import same_step
from reference.task import Mistake
from reference.text import say

ANTIGRADIENT = say(
    "Your searches stop where they would with −‖grad‖² for the slope, which is right only along "
    "the antigradient."
)


def _asks_for(share: Callable[[Case, float], float]) -> Callable[[Case, float], bool]:
    return lambda case, step: bool(case.problem.share(step) >= share(case, step))


WRONG_DECREASES = (
    Mistake(
        "simple-decrease",
        say(
            "Your searches stop where they would if any fall of f were enough. The rule asks for "
            "a decrease in proportion to c1, the step and the slope."
        ),
        _asks_for(lambda case, step: 0.0),
    ),
    Mistake(
        "slope-sign",
        say(
            "Your searches stop where they would if c1·α·φ′(0) had the opposite sign, which lets "
            "f rise with the step."
        ),
        _asks_for(lambda case, step: -case.arguments["c1"]),
    ),
    Mistake(
        "antigradient-slope",
        ANTIGRADIENT,
        _asks_for(lambda case, step: case.arguments["c1"] * case.problem.antigradient_slope),
    ),
    Mistake(
        "fixed-decrease",
        say(
            "Your searches stop where they would if the same decrease were asked of every step, "
            "and not one in proportion to α."
        ),
        _asks_for(lambda case, step: case.arguments["c1"] / step),
    ),
    Mistake(
        "test-reversed",
        say(
            "Your searches stop where they would with the test for sufficient decrease reversed: "
            "at steps that fail it."
        ),
        lambda case, step: case.problem.share(step) < case.arguments["c1"],
    ),
)


def beside(other: Rule) -> tuple[Mistake, ...]:
    """Each wrong test for decrease, in a rule whose other condition is written rightly."""

    def both(test: Callable[..., bool]) -> Callable[[Case, float], bool]:
        return lambda case, step: test(case, step) and other(case, step) is None

    return tuple(replace(each, formula=both(each.formula)) for each in WRONG_DECREASES)


def recognised(mistakes: Sequence[Mistake], searches: Sequence[Search]) -> Mistake | None:
    """None too if the searches fit two different mistakes, since either may be the false one."""
    fitting = [mistake for mistake in mistakes if _explains(mistake, searches)]
    return fitting[0] if len({mistake.code for mistake in fitting}) == 1 else None


def _explains(mistake: Mistake, searches: Sequence[Search]) -> bool:
    """Every search stopped just where the wrong test would, and the right one often would not."""
    stopped = gave_up = 0
    for search in searches:
        trial, steps, codes = search.trial, search.steps, search.codes
        passed = [_passes_wrongly(mistake, trial.case, step) for step in steps[:GAVE_UP]]
        if len(steps) >= GAVE_UP or not trial.answered:
            if any(passed[:-1]):
                return False
            gave_up += not any(passed) and None in codes
        elif steps:
            if not same_step(steps[-1], trial.answer) or any(passed[:-1]) or not passed[-1]:
                return False
            stopped += codes[-1] in (TOO_LONG, TOO_SHORT) or None in codes[:-1]
    return stopped > 0 and stopped + gave_up >= TELLING_CASES


def _passes_wrongly(mistake: Mistake, case: Case, step: float) -> bool:
    try:
        return bool(mistake.formula(case, step))
    except (ArithmeticError, ValueError):
        # The step is so long that the problem overflows.
        return False
