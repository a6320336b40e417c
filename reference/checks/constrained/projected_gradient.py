"""Steps along the antigradient that are projected on a convex set."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.constrained.projected_places import departure, short_step, went_on
from reference.checks.constrained.standstill import charge_start, returns_start
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.scales import by_digits, by_excess
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict
from reference.evidence.constrained.projections import ROUNDING, multiple_of, residual_at, walk_of
from reference.evidence.constrained.searches import gradient_points, step_at
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial
from reference.text import say

OUTSIDE = 1e-9
# Honest runs have every move explained. Momentum has only its first ones.
EXPLAINED_SHARE = 0.7
INFEASIBLE = DEPARTING = 0.5
# No honest run departs in any case.
DEPARTING_CASES = 0.25
# In units of eps. An answer this much better than the last iterate was found by other means.
LEAP = 100


def fixed_point(trials: Sequence[Trial]) -> Verdict:
    """‖x − project(x − grad(x))‖ ≤ eps."""
    verdict, errors = Verdict(), {}
    for trial in trials:
        x0, error = trial.case.arguments["x0"], residual_at(trial, trial.answer)
        errors[trial] = error / trial.eps
        if error <= trial.eps + ROUNDING:
            continue
        if returns_start(trial):
            charge_start(verdict, trial)
            continue
        text = say(
            "A projected step of length 1 moves the answer by {times} times eps.",
            times=errors[trial],
        )
        mark = by_digits(error, residual_at(trial, x0), trial.eps)
        verdict.fault(trial, mark, "inaccurate", text)
    verdict.measure("error", say("Error, in units of eps"), errors, theory=1.0)
    return verdict


def iterations(trials: Sequence[Trial], *, allowed: int) -> Verdict:
    """By the median, since backtracking can hit a step just short of 2/L on a single case."""
    verdict = Verdict()
    walks = {trial: walk_of(trial) for trial in trials}
    taken = verdict.measure(
        "iterations",
        say("Iterations"),
        {trial: walk.iterations for trial, walk in walks.items()},
        reference=(walk_of(trial.baseline).iterations for trial in trials),
    )
    if not taken or taken <= allowed:
        return verdict
    text = say(
        "The median case took {taken} iterations, and the allowance is {allowed}.",
        taken=round(taken),
        allowed=allowed,
    )
    long = [trial for trial, walk in walks.items() if walk.iterations > allowed]
    timely = [trial for trial in long if walks[trial].moves <= allowed]
    if 2 * len(timely) > len(long):
        cause = say("Your run meets eps in time, and then spends more iterations.")
        text, rank = say("{problem} {advice}", problem=cause, advice=text), Rank.CAUSE
        place = first_place(timely, lambda trial: went_on(trial, walks[trial].moves))
    else:
        slow, rank = [trial for trial in long if trial not in timely], Rank.SYMPTOM
        place = first_place(slow, lambda trial: short_step(trial, walks[trial].moves // 2))
    verdict.fault(trials, by_excess(taken, allowed), "too-many-evaluations", text, place, rank)
    return verdict


def follow_projections(trials: Sequence[Trial]) -> Verdict:
    """Up to the first point that meets eps. A run that never moves has no method to judge."""
    verdict = Verdict()
    shares = {trial: share for trial in trials if (share := _share(trial)) is not None}
    label = say("Share of moves that are projected gradient steps")
    share = verdict.measure("projected-steps", label, shares, theory=1.0)
    mostly_not = share is not None and share < EXPLAINED_SHARE
    steps = {t: step for t in shares if (step := _first_stray(t, mostly_not)) is not None}
    if not mostly_not and len(steps) <= DEPARTING_CASES * len(shares):
        return verdict
    slips = {trial: departure(trial, step) for trial, step in steps.items()}
    commonest = Counter(each.text.template for each in slips.values()).most_common(1)[0][0]
    alike = [trial for trial in slips if slips[trial].text.template == commonest]
    slip = slips[min(alike, key=lambda trial: trial.case.hidden)]
    count = say(
        "{explained} of {moves} moves lead to what project gave for a step along the antigradient.",
        explained=sum(walk_of(trial).explained for trial in shares),
        moves=sum(max(walk_of(trial).moves, 1) for trial in shares),
    )
    text = say("{problem} {advice}", problem=slip.text, advice=count)
    solves = 2 * sum(walk_of(trial).met is not None for trial in shares) > len(shares)
    # Steps that reach the solution are some method, whatever they resemble.
    code = WRONG_METHOD if mostly_not and (solves or not slip.code) else slip.code or DEPARTS
    verdict.fault(trials, 0.0 if mostly_not else DEPARTING, code, text, slip.place)
    return verdict


def _share(trial: Trial) -> float | None:
    walk = walk_of(trial)
    if _leaps(trial):
        return 0.0
    # A lone move to the answer of a run that misses is a wrong return, or a step that is lost.
    points = gradient_points(trial)[1]
    asked = (points != points[:1]).any()
    return walk.explained / walk.moves if walk.moves and asked else None


def _leaps(trial: Trial) -> bool:
    walk = walk_of(trial)
    if not trial.answered or walk.met is None or returns_start(trial):
        return False
    far = walk.met == 0 or walk.visits[walk.met - 1].residual > LEAP * trial.eps
    return far and walk.visits[walk.met].alpha is None


def _first_stray(trial: Trial, mostly_not: bool) -> int | None:
    """Among good steps, a point that the run does not go on from is a probe of the curvature,
    and a plain step that stays in the set is where its projection would be."""
    walk, x0 = walk_of(trial), trial.case.arguments["x0"]
    for k in walk.strays:
        before, point = walk.visits[k - 1], walk.visits[k].point
        probe = not mostly_not and (point.tobytes() not in walk.origins or np.allclose(point, x0))
        plain = (multiple_of(point - before.point, before.gradient) or 0) < 0
        if not probe and not (plain and _is_inside(trial, point)):
            return k
    return walk.met if _leaps(trial) else walk.strays[0] if mostly_not and walk.strays else None


def _is_inside(trial: Trial, x: Vector) -> bool:
    moved = np.abs(trial.case.arguments["project"].function(x) - x).max()
    return bool(moved <= OUTSIDE * max(np.abs(x).max(), 1))


def feasible(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        (calls, points), project = gradient_points(trial), trial.case.arguments["project"].function
        projected = {np.asarray(call.value).tobytes() for call in trial.log.to("project")}
        outside = [
            (call, x)
            for call, x in zip(calls, points, strict=True)
            if x.tobytes() not in projected
            and np.abs(x).max() < FARTHEST
            and not _is_inside(trial, x)
        ]
        if not outside:
            continue
        text = say(
            "{outside} of {calls} calls to grad were outside the feasible set.",
            outside=len(outside),
            calls=len(points),
        )
        (call, x), strays = outside[0], walk_of(trial).strays
        point, nearest = told_apart(x, project(x))
        detail = say(
            "grad is asked for at {point}. The nearest point of the set is {nearest}, "
            "{distance} away.",
            point=point,
            nearest=nearest,
            distance=shown(np.linalg.norm(project(x) - x), 3),
        )
        place = Place(trial, step := step_at(trial, call), detail, (call,))
        # A wrong step that leads out of the set is the deeper fault.
        rank = Rank.SYMPTOM if strays and strays[0] <= step else Rank.CAUSE
        verdict.fault(trial, INFEASIBLE, "infeasible", text, place, rank)
    return verdict
