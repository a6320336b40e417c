"""Accuracy under constraints cons(x) ≤ 0, and calls that keep to the interior."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.constrained.standstill import charge_start, returns_start
from reference.checks.places import Place, shown
from reference.checks.scales import by_digits
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.searches import gradient_points, searches_from, step_at
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial
from reference.text import say

# The stopping bounds hold at exact inner minimisers. An inner gradient of eps moves a barrier's
# gap by up to 10%, on the textbook's example, where the bound is tight.
INEXACT_INNER = 1.25
# A penalty's t = 1 and a barrier's t = 10 miss by 0.09 to 0.3. A tenth of the drawn start's error,
# where credit usually begins, would fall among them and let the seed decide.
WORST_CREDITED = 0.5
LEFT_INTERIOR = 0.5


def near_optimum(trials: Sequence[Trial], *, from_inside: bool = False) -> Verdict:
    """Both |f − f*| and the greatest violation are within eps. For a method that approaches
    `from_inside`, an answer farther outside is no near miss."""
    verdict, errors = Verdict(), {}
    for trial in trials:
        x0, allowed = trial.case.arguments["x0"], INEXACT_INNER * trial.eps
        gap, violation = _misses(trial, trial.answer)
        error = max(gap, violation)
        errors[trial] = error / trial.eps
        if error <= allowed:
            continue
        if returns_start(trial):
            charge_start(verdict, trial)
            continue
        mark = by_digits(error, 10 * min(max(_misses(trial, x0)) / 2, WORST_CREDITED), allowed)
        if violation > allowed:
            times = violation / trial.eps
            text = say("The answer breaks a constraint by {times} times eps.", times=times)
            mark = 0.0 if from_inside else mark
            verdict.fault(trial, mark, "infeasible", text, rank=Rank.SYMPTOM)
        else:
            text = say(
                "f at the answer differs from the constrained minimum by {times} times eps.",
                times=gap / trial.eps,
            )
            verdict.fault(trial, mark, "inaccurate", text)
    verdict.measure("error", say("Error, in units of eps"), errors, theory=1.0)
    return verdict


def is_accurate(trial: Trial, x: Vector | None = None) -> bool:
    """Whether this point, by default the answer, earns the full mark."""
    x = trial.answer if x is None else x
    return x is not None and max(_misses(trial, x)) <= INEXACT_INNER * trial.eps


def _misses(trial: Trial, x: Vector) -> tuple[float, float]:
    problem = trial.case.problem
    misses = [abs(problem.f(x) - problem.f(problem.minimiser)), problem.cons(x).max(initial=0)]
    gap, violation = np.nan_to_num(misses, nan=np.inf, posinf=np.inf)
    return float(gap), float(violation)


def strictly_inside(trials: Sequence[Trial]) -> Verdict:
    """The answer and every point at which the gradient was asked for."""
    verdict, counts = Verdict(), {}
    exits: dict[Trial, tuple[int, Vector, int]] = {}
    for trial in trials:
        calls, points = gradient_points(trial)
        if trial.answered:
            calls, points = [*calls, len(trial.log) - 1], np.vstack([points, trial.answer])
        greatest = trial.case.problem.cons(points).max(axis=1)
        # A point that is not finite is on neither side, and the run's course tells of it.
        outside = np.flatnonzero((greatest >= 0) & (np.abs(points).max(axis=1) < FARTHEST))
        counts[trial] = outside.size
        if outside.size:
            exits[trial] = calls[outside[0]], points[outside[0]], len(points)
    # A search that fails for another reason may give up on a point outside.
    ends = {trial: exits[trial][0] if trial in exits else len(trial.log) for trial in trials}
    failing = {trial for trial in trials if exits and _fails_before(trial, ends[trial])}
    rank = Rank.SYMPTOM if 2 * len(failing) >= len(exits.keys() - failing) else Rank.CAUSE
    for trial, (call, point, total) in exits.items():
        text = say(
            "{outside} of {points} iterates are not strictly inside the feasible set.",
            outside=counts[trial],
            points=total,
        )
        verdict.fault(trial, LEFT_INTERIOR, "left-interior", text, _exit(trial, call, point), rank)
    verdict.measure("outside", say("Iterates outside the feasible set"), counts, theory=0)
    return verdict


def _fails_before(trial: Trial, call: int) -> bool:
    return any(search.fails for search in searches_from(trial, 0) if search.call < call)


def _exit(trial: Trial, call: int, point: Vector) -> Place:
    detail = say(
        "your code accepts {point}, where the greatest constraint is {greatest} and the "
        "barrier is infinite.",
        point=shown(point),
        greatest=shown(trial.case.problem.cons(point).max(), 3),
    )
    earlier = (each for each in trial.log.calls[:call] if each.oracle == "cons")
    if not any(np.array_equal(each.point, point) for each in earlier):
        untested = say("It has not asked for cons there.")
        detail = say("{problem} {advice}", problem=detail, advice=untested)
    return Place(trial, step_at(trial, call), detail, (call,))
