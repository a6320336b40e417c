"""The criteria that the gradient methods share in pairs."""

from collections.abc import Sequence

from reference.checks import check
from reference.checks.descent import accuracy, cost, rate, recurrence
from reference.checks.gradient import open_search
from reference.checks.gradient.splitting import SearchSlip
from reference.methods.splitting import Splitting
from reference.task import Check, Mistake
from reference.text import Text

Criteria = dict[str, tuple[Check, ...]]

# Honest runs follow the rule on every step. One that resumes a neighbouring rule's search differs
# on as few as 3 steps in 100.
SPLITTING_SHARE = 0.99
# Honest runs keep over 0.98 of their steps; the rule of rays can misread a few.
DIRECTION_SHARE = 0.9


def by_splitting(rule: Splitting, mistakes: Sequence[Mistake], advice: Text) -> Criteria:
    """For antigradient steps whose length the `rule` fixes."""
    return {
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=1.5, spare=5, or_theory=True),
            check(cost.repeats),
        ),
        "convergence": (check(rate.linear),),
        "method": (
            check(
                recurrence.replay,
                formulas=rule.both_forms(),
                share=SPLITTING_SHARE,
                cause=SearchSlip(rule),
                in_any_step=True,
                mistakes=mistakes,
                advice=advice,
            ),
        ),
    }


def by_direction(
    formulas: Sequence[recurrence.Formula],
    mistakes: Sequence[Mistake],
    advice: Text,
    *,
    factor: float,
    slack: float,
    must_search: bool = False,
    cause: recurrence.Cause | None = None,
    least_gain: float = 0.0,
) -> Criteria:
    """For steps whose direction a formula fixes, and whose length any search may choose."""
    return {
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=factor, spare=5, or_theory=True),
            check(cost.calls_per_iteration),
            check(cost.repeats),
        ),
        "convergence": (check(rate.linear, slack=slack),),
        "method": (
            check(
                open_search.directions_and_lengths,
                formulas=formulas,
                share=DIRECTION_SHARE,
                mistakes=mistakes,
                advice=advice,
                must_search=must_search,
                cause=cause,
                least_gain=least_gain,
            ),
        ),
    }
