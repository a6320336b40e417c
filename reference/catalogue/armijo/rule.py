"""Armijo's test, and the step that it leads to."""

from reference.cases import Case
from reference.checks.step_rules.conditions import sufficient_decrease

# Twice the trials that any case needs.
MOST_TRIALS = 80


def accepts(case: Case, step: float) -> bool:
    """Whether the step decreases f enough. The answer is the first such step of the sequence."""
    return sufficient_decrease(case, step) is None


def first_step(case: Case) -> float:
    step: float = case.arguments["alpha0"]
    for _ in range(MOST_TRIALS):
        if accepts(case, step):
            break
        step *= case.arguments["beta"]
    return step
