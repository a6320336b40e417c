"""The Wolfe conditions, and their usual miswritings."""

from functools import partial

from reference.cases import Case
from reference.checks.step_rules.conditions import Objection, curvature, sufficient_decrease
from reference.checks.step_rules.miswritings import beside
from reference.task import Mistake
from reference.text import say


def objection(case: Case, step: float, *, strong: bool = False) -> Objection | None:
    return sufficient_decrease(case, step) or curvature(case, step, strong=strong)


def strong_objection(case: Case, step: float) -> Objection | None:
    return objection(case, step, strong=True)


def accepts(case: Case, step: float, *, strong: bool = False) -> bool:
    return objection(case, step, strong=strong) is None


def _trial_slope_in_decrease(case: Case, step: float) -> bool:
    steepness, given = case.problem.steepness(step), case.arguments
    return bool(case.problem.share(step) >= given["c1"] * steepness and steepness <= given["c2"])


def _trial_slope_in_curvature(case: Case, step: float) -> bool:
    return sufficient_decrease(case, step) is None and case.problem.steepness(step) <= 0


MISTAKES = (
    *beside(partial(curvature, strong=False)),
    *beside(partial(curvature, strong=True)),
    Mistake(
        "trial-slope",
        say(
            "Your searches stop where they would if the test for sufficient decrease had the "
            "slope at the trial step. The rule has the slope at the start."
        ),
        _trial_slope_in_decrease,
    ),
    Mistake(
        "trial-slope",
        say(
            "Your searches pass over steps that meet both conditions, and stop only where the "
            "slope is no longer negative. The second condition compares it with c2 times the "
            "slope at the start."
        ),
        _trial_slope_in_curvature,
    ),
)
