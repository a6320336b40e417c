"""Goldstein's test, and its usual miswritings."""

from reference.cases import Case
from reference.checks.step_rules.conditions import Objection, lower_line, sufficient_decrease
from reference.checks.step_rules.miswritings import ANTIGRADIENT, beside
from reference.task import Mistake
from reference.text import say


def objection(case: Case, step: float) -> Objection | None:
    return sufficient_decrease(case, step) or lower_line(case, step)


def accepts(case: Case, step: float) -> bool:
    return objection(case, step) is None


def _between(case: Case, share: float, c2: float) -> bool:
    return bool(case.arguments["c1"] <= share <= c2)


def _antigradient_lines(case: Case, step: float) -> bool:
    share = case.problem.share(step) / case.problem.antigradient_slope
    return _between(case, share, case.arguments["c2"])


MISTAKES = (
    *beside(lower_line),
    Mistake(
        "antigradient-slope",
        ANTIGRADIENT,
        _antigradient_lines,
    ),
    Mistake(
        "constant-ignored",
        say("Your searches stop where they would with 1 − c1 in the lower line, whatever c2 is."),
        lambda case, step: _between(case, case.problem.share(step), 1 - case.arguments["c1"]),
    ),
)
