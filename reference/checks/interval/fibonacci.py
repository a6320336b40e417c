"""Whether a search on an interval is Fibonacci's, with enough points."""

from collections.abc import Sequence

from reference.checks.interval.method import FLAWED, most, telling_trials
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.interval.fibonacci import fibonacci_number, planned_index
from reference.evidence.interval.replays import recognise
from reference.evidence.trial import Trial
from reference.text import say


def spacing(trials: Sequence[Trial]) -> Verdict:
    verdict, telling = Verdict(), telling_trials(trials)
    planned = {trial: n for trial in telling if (n := planned_index(trial))}
    if not telling or most(list(planned), telling):
        for trial, n in planned.items():
            _enough_points(verdict, trial, n)
    elif most([trial for trial in telling if planned_index(trial, sign=-1)], telling):
        text = say(
            "Your search keeps the part with the greater value, so it climbs away from the "
            "minimum. Look at the comparison and at which end each branch moves."
        )
        verdict.fault(trials, 0.0, "comparison-reversed", text)
    elif most([trial for trial in telling if recognise(trial, "golden")], telling):
        text = say(
            "Your points divide the interval at about 0.618 to the end, as in golden section. "
            "The last steps of Fibonacci search divide it at 5/8, 3/5 and 2/3: look at how the "
            "index of the numbers changes."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    else:
        text = say(
            "In {missed} of {cases} cases the calls do not divide the interval in ratios of "
            "Fibonacci numbers. Look at where each new point is placed and which part is kept.",
            missed=len(telling) - len(planned),
            cases=len(telling),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _enough_points(verdict: Verdict, trial: Trial, n: int) -> None:
    problem = trial.case.problem
    times = (problem.b - problem.a) / fibonacci_number(n) / trial.eps
    if times > 1 and trial.answered and abs(trial.answer - problem.minimiser) > trial.eps:
        text = say(
            "With your N, (b − a)/F_N is {times} times eps, so the search ends too soon. Look at "
            "how N is chosen: formula (4.24) of the notes gives too few points.",
            times=times,
        )
        verdict.fault(trial, FLAWED, "too-few-points", text)
