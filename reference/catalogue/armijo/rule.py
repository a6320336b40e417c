"""Armijo's test, and the steps that its usual miswritings lead to."""

from collections.abc import Callable

from reference.cases import Case
from reference.checks.step_rules.conditions import sufficient_decrease
from reference.task import Mistake
from reference.text import say

# Twice the trials that any case needs.
MOST_TRIALS = 80


def accepts(case: Case, step: float) -> bool:
    """Whether the step decreases f enough. The answer is the first such step of the sequence."""
    return sufficient_decrease(case, step) is None


def first_step(
    case: Case, test: Callable[[Case, float], bool] = accepts, **instead: float
) -> float:
    given = {**case.arguments, **instead}
    step: float = given["alpha0"]
    for _ in range(MOST_TRIALS):
        if test(case, step):
            break
        step *= given["beta"]
    return step


def _any_decrease(case: Case, step: float) -> bool:
    return bool(case.problem.share(step) > 0)


def _rising_line(case: Case, step: float) -> bool:
    return bool(case.problem.share(step) >= -case.arguments["c1"])


def _antigradient_line(case: Case, step: float) -> bool:
    return bool(case.problem.share(step) >= case.arguments["c1"] * case.problem.antigradient_slope)


MISTAKES = (
    Mistake(
        "simple-decrease",
        say(
            "You take the first step at which f falls at all. The rule asks for a decrease in "
            "proportion to the step and the slope."
        ),
        lambda case: first_step(case, _any_decrease),
    ),
    Mistake(
        "slope-sign",
        say("Your test lets f rise with the step. Look at its sign: φ′(0) is already negative."),
        lambda case: first_step(case, _rising_line),
    ),
    Mistake(
        "antigradient-slope",
        say("Your test takes −‖grad‖² for the slope, which is right only along the antigradient."),
        lambda case: first_step(case, _antigradient_line),
    ),
    Mistake(
        "constant-ignored",
        say("You halve the step whatever beta is. Use the factor that is given."),
        lambda case: first_step(case, beta=0.5),
    ),
    Mistake(
        "constant-ignored",
        say("You start from 1 whatever alpha0 is. Use the first step that is given."),
        lambda case: first_step(case, alpha0=1.0),
    ),
    Mistake(
        "one-step-late",
        say(
            "The answer is the step after the first one that passes. Look at the order of the "
            "test and the shrinking."
        ),
        lambda case: first_step(case) * case.arguments["beta"],
    ),
)
