"""The rate of convergence of the recovered iterates. One case is noise, so medians decide."""

import math
from collections.abc import Callable, Sequence

from reference import rates
from reference.arrays import Vector
from reference.cases import Case
from reference.checks.descent.pace import behind, slow_step
from reference.checks.places import first_place
from reference.checks.verdict import Verdict, typical
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.text import Text, say
from reference.theory import SINGULAR

# A line search good to 1% and curvature that varies along the path each add about 0.01.
RATIO_SLACK = 0.05
# A ratio that only just fails may pass on another seed, so it costs under 10 points.
JUST_FAILED = 0.7
# Medians over a variant: full Newton steps give 1.9 to 2.1, constant damping 1.0.
LEAST_QUADRATIC_ORDER = 1.5
# A search for the exact step leaves this share of the error whatever the order, so a method that
# searches and gains two digits in its last step is as fast as its search allows.
SEARCH_FLOOR = 0.01
# Over the last three steps quasi-Newton methods leave 0.01 to 0.06 of the error a step, and
# steepest descent on the same problems 0.8.
SUPERLINEAR_RATIO = 0.3
# SR1 goes from a third of the first error to rounding in one step; a linear method never does.
LANDING_FROM = 0.01

STEP_ADVICE = say("That rate needs both the method's direction and its length of step.")


def linear(
    trials: Sequence[Trial],
    *,
    slack: float = RATIO_SLACK,
    advice: Text = STEP_ADVICE,
) -> Verdict:
    """The error's mean ratio from step to step against the theory's."""

    def bound(trial: Trial) -> float:
        return trial.theory.ratio_on(trial.case)

    verdict = Verdict()
    ratios = {trial: rates.ratio(path_of(trial).errors) for trial in trials}
    theory = typical(map(bound, trials))
    measured = verdict.measure(
        "ratio",
        say("Ratio of successive errors"),
        ratios,
        theory=theory,
        reference=(rates.ratio(path_of(trial.baseline).errors) for trial in trials),
    )
    excess = typical(ratio - bound(trial) for trial, ratio in ratios.items() if ratio is not None)
    if measured and theory and excess is not None and excess > slack:
        text = say(
            "The error shrinks by {measured} a step, where the theory gives {theory} or less. "
            "{advice}",
            advice=advice,
            measured=measured,
            theory=theory,
        )
        slow = [trial for trial, ratio in ratios.items() if (ratio or 0) > bound(trial) + slack]
        place = first_place(slow, lambda trial: slow_step(trial, bound(trial)))
        near = JUST_FAILED * (1 - (excess - slack) / min(slack, RATIO_SLACK))
        mark = max(near, 0.5 - excess / max(1 - theory, slack))
        verdict.fault(trials, mark, "slow-convergence", text, place)
    return verdict


def sublinear(
    trials: Sequence[Trial], *, power: float = 1.0, advice: Text = STEP_ADVICE
) -> Verdict:
    """f − f* must fall like 1/k^power or faster, on the cases with a degenerate minimum."""

    def exponent(trial: Trial) -> float | None:
        problem, points = trial.case.problem, path_of(trial).points
        if (last := len(points) - 1) < 2:
            return None
        middle, end = (problem.f(points[k]) - problem.f(problem.minimiser) for k in (last // 2, -1))
        return math.log(middle / end, last / (last // 2)) if min(middle, end) > 0 else None

    verdict = Verdict()
    degenerate = [trial for trial in trials if trial.case.problem.spectrum[0] <= SINGULAR]
    measured = verdict.measure(
        "power",
        say("Power of 1/k at which f falls to a degenerate minimum"),
        {trial: exponent(trial) for trial in degenerate},
        theory=power,
        reference=(exponent(trial.baseline) for trial in degenerate),
    )
    if measured is not None and measured < power:
        text = say(
            "At a degenerate minimum f falls like 1/k to the power {measured}, where the theory "
            "gives {theory} or more. {advice}",
            measured=measured,
            theory=power,
            advice=advice,
        )
        verdict.fault(degenerate, 0.0, "slow-convergence", text, first_place(degenerate, behind))
    return verdict


def quadratic(trials: Sequence[Trial]) -> Verdict:
    """Order 2, on the cases that are long enough for the reference to show an order."""
    verdict = Verdict()
    usual = {trial: rates.order(path_of(trial.baseline).errors) for trial in trials}
    errors = {trial: path_of(trial).errors for trial in trials if usual[trial] is not None}
    order = verdict.measure(
        "order",
        say("Order of convergence"),
        {trial: rates.order(each) for trial, each in errors.items()},
        theory=typical(trial.theory.order for trial in trials),
        reference=usual.values(),
    )
    if order is None or order >= LEAST_QUADRATIC_ORDER:
        return verdict
    last = typical(rates.ratio(each, last=1) for each in errors.values()) or 0.0
    searches = all(len(trial.log) > 4 * len(errors[trial]) for trial in errors)
    if not (searches and last <= SEARCH_FLOOR):
        text = say(
            "The measured order is {order} where 2 is expected: near the minimum each step still "
            "leaves {ratio} of the error.",
            order=order,
            ratio=last,
        )
        place = first_place(errors, lambda trial: slow_step(trial, last / 2, last=1))
        verdict.fault(trials, 0.0, "slow-convergence", text, place)
    return verdict


def superlinear(
    trials: Sequence[Trial], *, advice: Text, slowest: float = SUPERLINEAR_RATIO
) -> Verdict:
    """An order fit cannot tell this class from linear; the ratio of the last errors can."""
    verdict = Verdict()
    measured = verdict.measure(
        "last-ratio",
        say("Ratio of errors over the last three steps"),
        {trial: _last_ratio(path_of(trial).errors) for trial in trials},
        theory=0.0,
        reference=(_last_ratio(path_of(trial.baseline).errors) for trial in trials),
    )
    if measured is not None and measured > slowest:
        text = say(
            "The last steps each leave {measured} of the error, where a superlinear method "
            "leaves almost none. {advice}",
            measured=measured,
            advice=advice,
        )
        place = first_place(trials, lambda trial: slow_step(trial, slowest, last=3))
        verdict.fault(trials, 0.0, "slow-convergence", text, place)
    return verdict


def _last_ratio(errors: Vector) -> float | None:
    """None for a run that lands on the minimum, as SR1 does on a quadratic: it has no rate."""
    kept = rates.above_floor(errors)
    landed = 0 < kept.size < errors.size and kept[-1] > LANDING_FROM * kept[0]
    return None if landed else rates.ratio(errors, last=3)


def finite(
    trials: Sequence[Trial],
    *,
    steps: Callable[[Case], int | None],
    advice: Text,
    spare: int = 0,
) -> Verdict:
    """Ends within the theory's `steps`, where a case has them, and `spare` more for rounding."""
    verdict = Verdict()
    bounds = {trial: bound for trial in trials if (bound := steps(trial.case)) is not None}
    taken = {trial: len(path_of(trial)) for trial in bounds}
    verdict.measure(
        "steps",
        say("Steps to the minimiser"),
        taken,
        theory=typical(bounds.values()),
        reference=(len(path_of(trial.baseline)) for trial in bounds),
    )
    for trial, bound in bounds.items():
        if taken[trial] > bound + spare:
            text = say(
                "{taken} steps on a problem that the method solves in {bound}. {advice}",
                taken=taken[trial],
                bound=bound,
                advice=advice,
            )
            verdict.fault(trial, 0.0, "slow-convergence", text, behind(trial))
    return verdict
