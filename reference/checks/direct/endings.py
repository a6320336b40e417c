"""A stop or an answer that breaks the rules though it is accurate. One run could end so by chance,
so the runs are judged together."""

import math
from collections.abc import Sequence
from itertools import pairwise

from reference.checks.direct.following import SLIGHT, Method
from reference.checks.direct.showing import apart, at_end, at_point
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Verdict
from reference.evidence.direct.pattern import last_steps
from reference.evidence.direct.points import points_of
from reference.evidence.direct.simplex import passed_over
from reference.evidence.trial import Trial
from reference.text import say

# Of the runs. No right run ends so; the second best vertex passes for the best in about half.
TELLING = 0.25
# With fewer, a test on the mean step, or on a factor that scales them all, could look the same.
FEWEST_RUNS = 8
# Runs, and their steps past eps. Chords that ask for eps/100 take up to six.
FEWEST_LATE, FAR_PAST = 3, 8


def _kept_to(trials: Sequence[Trial], method: Method) -> list[Trial]:
    """The runs with an answer, and none if a wrong step may be behind their ends."""
    departs = any(reading.departs for reading in method.read(trials).values())
    return [] if departs else [trial for trial in trials if trial.answered]


def best_vertex(trials: Sequence[Trial], *, method: Method) -> Verdict:
    def place(trial: Trial) -> Place | None:
        if not (pair := passed_over(trial)):
            return None
        points = points_of(trial)
        answer, best = apart(*(points.at[k] for k in pair))
        value, least = told_apart(*(points.values[k] for k in pair))
        detail = say(
            "your code returns {answer}, where f is {value}. At the vertex {best} it is {least}.",
            answer=answer,
            value=value,
            best=best,
            least=least,
        )
        return at_end(trial, detail)

    verdict, runs = Verdict(), _kept_to(trials, method)
    if sum(passed_over(trial) is not None for trial in runs) > max(TELLING * len(runs), 1):
        text = say("Your code returns a vertex that is not the best by the values of your calls.")
        verdict.fault(trials, SLIGHT, "wrong-return", text, first_place(runs, place))
    return verdict


def every_axis(trials: Sequence[Trial], *, method: Method) -> Verdict:
    def ends_with_the_shortest(trial: Trial) -> bool:
        steps = last_steps(trial)
        return not steps or min(steps.sizes) * steps.shrink <= trial.eps < min(steps.sizes)

    def place(trial: Trial) -> Place | None:
        if not (steps := last_steps(trial)) or max(steps.sizes) * steps.shrink <= trial.eps:
            return None
        detail = say(
            "the steps of your last exploration are {steps}, they shrink by {factor}, and eps is "
            "{eps}.",
            steps=shown(steps.sizes, 3),
            factor=shown(steps.shrink, 3),
            eps=trial.eps,
        )
        return at_end(trial, detail)

    verdict, runs, readings = Verdict(), _kept_to(trials, method), method.read(trials)
    if len(runs) < FEWEST_RUNS or not any(readings[trial].own_steps for trial in runs):
        return verdict
    early = list(filter(place, runs)) if all(map(ends_with_the_shortest, runs)) else []
    if len(early) > TELLING * len(runs):
        text = say(
            "Your runs end as soon as the step of one axis comes down to eps, while that of "
            "another is still longer."
        )
        verdict.fault(trials, SLIGHT, "stopped-early", text, first_place(early, place))
    return verdict


def heeds_eps(trials: Sequence[Trial]) -> Verdict:
    """The secant method reaches the last digit a step or two after eps, so no allowance on the
    calls of one run shows a missing stop."""
    verdict = Verdict()
    stops = {trial: stop for trial in trials if (stop := _could_stop(trial)) is not None}
    late = [trial for trial, stop in stops.items() if _steps_after(trial, stop) >= FAR_PAST]
    text = say("Your run goes on long after it has reached eps.")
    if len(late) < FEWEST_LATE and all(map(_ends_at_rounding, trials)):
        late = [trial for trial, stop in stops.items() if _passes_a_short_step(trial, stop)]
        text = say("Your runs go on past eps, until df is zero but for rounding.")
    if len(late) >= FEWEST_LATE:
        trial = min(late, key=lambda each: each.case.hidden)
        points, stop = points_of(trial), stops[trial]
        detail = say(
            "{point} is already an accurate answer. Calls after that: {count}.",
            point=apart(points.at[stop])[0],
            count=len(trial.log) - points.calls[stop] - 1,
        )
        verdict.fault(trials, WASTEFUL, "missed-stop", text, at_point(trial, stop, detail))
    return verdict


def _could_stop(trial: Trial) -> int | None:
    """The first point that is within eps both of the minimiser and in df."""
    points, minimiser = points_of(trial), trial.case.problem.minimiser
    pairs = enumerate(zip(points.at, points.values, strict=True))
    return next(
        (k for k, ((x,), df) in pairs if max(abs(x - minimiser), abs(df)) <= trial.eps), None
    )


def _steps_after(trial: Trial, stop: int) -> float:
    """At the run's own number of calls for a step."""
    before = points_of(trial).calls[stop] + 1
    return (len(trial.log) - before) * (stop + 1) / before


def _ends_at_rounding(trial: Trial) -> bool:
    """And asks for a known point then, as a loop does that waits for two equal values."""
    points = points_of(trial)
    exact = min(points.errors, default=math.inf) <= 2 * points.same
    return exact and points.calls[-1] + 1 < len(trial.log)


def _passes_a_short_step(trial: Trial, stop: int) -> bool:
    return any(
        math.dist(*pair) <= trial.eps for pair in pairwise(points_of(trial).at[stop - 1 : -1])
    )
