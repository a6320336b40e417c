"""The rate of convergence of the recovered iterates. One case is noise, so medians decide."""

from collections.abc import Sequence

from reference import rates
from reference.text import say
from worker.checks.iterates import path_of
from worker.checks.verdict import Verdict, typical
from worker.trial import Trial

# A line search good to 1% and curvature that varies along the path each add about 0.01.
RATIO_SLACK = 0.05
# Medians over a variant: full Newton steps give 1.9 to 2.1, constant damping 1.0.
LEAST_QUADRATIC_ORDER = 1.5
# A search for the exact step leaves this share of the error whatever the order, so a method that
# searches and gains two digits in its last step is as fast as its search allows.
SEARCH_FLOOR = 0.01


def linear(trials: Sequence[Trial], *, path: str) -> Verdict:
    """The error's ratio from step to step against (M − m)/(M + m)."""

    def bound(trial: Trial) -> float:
        least, greatest = trial.case.problem.spectrum
        return float((greatest - least) / (greatest + least))

    verdict = Verdict()
    ratios = {trial: rates.ratio(path_of(trial, path).errors) for trial in trials}
    theory = typical(map(bound, trials))
    measured = verdict.measure(
        "ratio",
        say("Ratio of successive errors"),
        ratios,
        theory=theory,
        reference=(rates.ratio(path_of(trial.baseline, path).errors) for trial in trials),
    )
    excess = typical(ratio - bound(trial) for trial, ratio in ratios.items() if ratio is not None)
    if measured and theory and excess is not None and excess > RATIO_SLACK:
        text = say(
            "The error shrinks by {measured} a step, where the theory gives {theory} or less. "
            "Look at how the length of the step is found.",
            measured=measured,
            theory=theory,
        )
        verdict.fault(trials, 0.5 - excess / (1 - theory), "slow-convergence", text)
    return verdict


def quadratic(trials: Sequence[Trial], *, path: str) -> Verdict:
    """Order 2, on the cases that are long enough for the reference to show an order."""
    verdict = Verdict()
    usual = {trial: rates.order(path_of(trial.baseline, path).errors) for trial in trials}
    errors = {trial: path_of(trial, path).errors for trial in trials if usual[trial] is not None}
    order = verdict.measure(
        "order",
        say("Order of convergence"),
        {trial: rates.order(each) for trial, each in errors.items()},
        theory=2.0,
        reference=usual.values(),
    )
    if order is None or order >= LEAST_QUADRATIC_ORDER:
        return verdict
    last = typical(rates.ratio(each, last=1) for each in errors.values()) or 0.0
    searches = all(len(trial.log) > 4 * len(errors[trial]) for trial in errors)
    if not (searches and last <= SEARCH_FLOOR):
        text = say(
            "The measured order is {order} where 2 is expected: near the minimum each step still "
            "leaves {ratio} of the error. Look at the length of the last steps: they must be full.",
            order=order,
            ratio=last,
        )
        verdict.fault(trials, 0.0, "slow-convergence", text)
    return verdict
