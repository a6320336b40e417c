"""The secant method: each step goes to the zero of the line that its form prescribes."""

from collections import Counter
from collections.abc import Sequence

from reference.checks.direct.following import Account, Method, departure, hold
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Verdict
from reference.evidence.direct.points import points_of
from reference.evidence.direct.secant import (
    FORMS,
    LATEST,
    Run,
    SecantDue,
    secant_readings,
    secant_runs,
)
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of all the steps. The statement asks for a half, which strict turns with bisection just give.
FEWEST_SECANTS = 0.4
# Of the steps after a departure, safeguards apart. Newton's method by differences, Steffensen's
# and the root finders of Ridders and Brent stay under it.
FEWEST_LINES = 0.8


def steps(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    runs = secant_runs(trials, forms)

    def alike(left: list[Trial]) -> bool:
        kinds = Counter(s.kind for t in left for s in _judged(runs[t])[runs[t].reading.moves :])
        lines = kinds["secant"] + kinds["other"] + kinds["stale"]
        return lines >= FEWEST_LINES * (lines + kinds["off"])

    other = _refused_form(trials, runs, forms) or _mostly_safeguards(runs)
    readings = secant_readings(trials, forms)
    place = first_place(runs, lambda trial: _first_safeguard(runs[trial])) if other else None
    return hold(readings, SECANT, other=other, alike=alike, fewest_moves=2, shown_at=place)


def _first_safeguard(run: Run) -> Place | None:
    if not (step := next((each for each in _judged(run) if each.kind != "secant"), None)):
        return None
    return departure(run.trial, step, SECANT)[1]


def _judged(run: Run) -> list[SecantDue]:
    return [step for step in run.steps if step.index < points_of(run.trial).judged]


def _refused_form(
    trials: Sequence[Trial], runs: dict[Trial, Run], forms: frozenset[str]
) -> Text | None:
    if forms == FORMS or 3 * sum(run.reading.departs for run in runs.values()) <= len(runs):
        return None
    if any(run.reading.departs for run in secant_runs(trials, FORMS - forms).values()):
        return None
    if LATEST in forms:
        return say("Your steps follow chords. This assignment asks for the two latest points.")
    return say("Your steps use the two latest points. This assignment asks for chords.")


def _mostly_safeguards(runs: dict[Trial, Run]) -> Text | None:
    kinds = Counter(step.kind for run in runs.values() for step in _judged(run))
    if kinds["midpoint"] + kinds["guard"] <= (1 - FEWEST_SECANTS) * kinds.total():
        return None
    return say(
        "Only {count} of {steps} steps are secant steps, and {halving} halve the interval. At "
        "least half must be secant steps.",
        count=kinds["secant"],
        steps=kinds.total(),
        halving=kinds["midpoint"],
    )


def _account(trial: Trial, due: SecantDue) -> Account:
    points = points_of(trial)
    named = (*due.pair, *due.through)
    zero, p, q, *through = told_apart(*due.wanted or (), *(points.at[k][0] for k in named))
    state = say(
        "df is {one} at {first} and {other} at {second}, and the line through them crosses zero "
        "at {point}.",
        one=shown(points.values[due.pair[0]]),
        first=p,
        other=shown(points.values[due.pair[1]]),
        second=q,
        point=zero,
    )
    if due.kind == "other":
        fault = say(
            "Your line goes through a pair that is not the one of your form: neither always the "
            "two latest points, nor always the ends that enclose the minimiser."
        )
        remark = say(
            "That is the zero of the line through {one} and {other}.",
            one=through[0],
            other=through[1],
        )
        return Account(fault, state, remark)
    if due.kind == "stale":
        remark = say(
            "That is the zero of the line through {one} and {other}, if {one} has the value of df "
            "at {third}.",
            one=through[0],
            other=through[1],
            third=through[2],
        )
        return Account(
            say("In one of your steps a point has the value of another point."), state, remark
        )
    return Account(say("One of your steps does not go to the zero of the secant."), state)


SECANT = Method(secant_readings, _account, say("The next secant step"))
