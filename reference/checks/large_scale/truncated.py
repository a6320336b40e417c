"""Truncated Newton: each direction comes from a solve by conjugate gradients that is cut short."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reference.checks.descent.directions import judged_path
from reference.checks.descent.recurrence import FLAWED, measure_share
from reference.checks.descent.stuck import IDLE_CALLS
from reference.checks.large_scale import solve_places
from reference.checks.large_scale.forcing import Runs, explain_loose_solves
from reference.checks.large_scale.searches import (
    charge_seen_rise,
    require_descent,
    with_stray_calls,
)
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.checks.whole_runs import code_of_departure, require_the_way, several
from reference.evidence.large_scale.lines import ALONG, aimed_path, angle
from reference.evidence.large_scale.solves import MOST_PRODUCTS, Solve, solves_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of the gradient. Forcing terms begin at 0.01 to 0.9, and exact solves end at 1e-6 and less.
EXACT = 1e-4
# Solves count as early while the gradient has this share of its first length.
EARLY = 0.01
# Of its first length: the gradient of a run that has left its start.
UNDER_WAY = 0.5
# With fewer variables a solve may be exact after the few products that any test asks for.
FEWEST_VARIABLES = 6


def inexact_newton(trials: Sequence[Trial]) -> Verdict:
    return with_stray_calls(_judge(trials), trials)


def _judge(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    runs = {trial: solves for trial in trials if (solves := solves_of(trial))}
    if not require_the_way(verdict, trials, "grad", "hessvec"):
        return verdict
    _explain_no_solve(verdict, trials)
    if not runs:
        return verdict
    following = {trial: _following(trial, solves) for trial, solves in runs.items()}
    measure_share(verdict, following)
    if several(departing := _first(runs, lambda solve: not solve.follows), runs):
        trial = min(departing, key=lambda each: each.case.hidden)
        text, place = solve_places.departure(trial, departing[trial])
        verdict.fault(trials, 0.0, code_of_departure(following), text, place)
    elif found := _never_cut_short(runs) or _never_begun(runs):
        verdict.fault(trials, 0.0, WRONG_METHOD, *found)
    elif not (_endless(verdict, runs) or _ignores_curvature(verdict, runs)):
        require_descent(verdict, trials)
        charge_seen_rise(verdict, trials)
        explain_loose_solves(verdict, runs)
    return verdict


def _explain_no_solve(verdict: Verdict, trials: Sequence[Trial]) -> None:
    def place(trial: Trial) -> Place:
        point = shown(trial.case.arguments["x0"])
        detail = say("all {count} calls are at {point}.", count=len(trial.log), point=point)
        return Place(trial, 1, detail, (len(trial.log) - 1,))

    idle = [
        trial
        for trial in trials
        if len(trial.log) >= IDLE_CALLS
        and not trial.log.to("hessvec")
        and (trial.log.points("f", "grad") == trial.case.arguments["x0"]).all()
    ]
    if not several(idle, trials):
        return
    text = say(
        "Your code goes round without leaving x0, and never asks for a product with hessvec: "
        "no solve of Newton's system makes its first step."
    )
    verdict.fault(idle, 1.0, "never-moves", text, first_place(idle, place))


def _following(trial: Trial, solves: list[Solve]) -> np.ndarray:
    """Steps that were not read count against the run."""
    unread = len(aimed_path(trial)) - len(solves)
    return np.array([solve.follows for solve in solves] + [False] * unread)


def _first(runs: Runs, holds: Callable[[Solve], bool]) -> dict[Trial, Solve]:
    return {t: found for t, solves in runs.items() if (found := next(filter(holds, solves), None))}


def _shown(found: Mapping[Trial, Solve], place: Callable[[Trial, Solve], Place]) -> Place | None:
    return first_place(found, lambda trial: place(trial, found[trial]))


def _never_cut_short(runs: Runs) -> tuple[Text, Place | None] | None:
    def is_exact(solves: list[Solve]) -> bool:
        # A run that sets out uphill and gets no further has a worse fault than a tight solve.
        if (
            len(solves) == 1
            and solves[0].step is not None
            and solves[0].step @ solves[0].gradient > 0
        ):
            return False
        least = EARLY * np.linalg.norm(solves[0].gradient)
        early = [each.share for each in solves if np.linalg.norm(each.gradient) >= least]
        return max((share for share in early if not math.isnan(share)), default=1) <= EXACT

    large = {t: solves for t, solves in runs.items() if solves[0].point.size >= FEWEST_VARIABLES}
    exact = {trial: solves for trial, solves in large.items() if is_exact(solves)}
    if 2 * len(exact) <= len(large):
        return None
    text = say(
        "Your code solves Newton's system to the end even far from the minimum, as Newton's "
        "method does. This method cuts those solves short."
    )
    return text, _shown(_first(exact, lambda solve: solve.share <= EXACT), solve_places.residual)


def _never_begun(runs: Runs) -> tuple[Text, Place | None] | None:
    """One step of conjugate gradients gives the antigradient, as loose first solves rightly do.
    So the name needs runs that are still doing so when the reference has finished."""
    late = {
        trial: solves[len(judged_path(trial.baseline)) - 1 :]
        for trial, solves in runs.items()
        if _gets_on(solves)
    }
    if not several(firsts := _first(late, lambda solve: solve.step is not None), runs):
        return None
    taken = (solve for trial in firsts for solve in runs[trial])
    if any(each.step is not None and angle(each.step, each.gradient) > ALONG for each in taken):
        return None
    text = say("Your steps follow the plain antigradient, as in gradient descent.")
    return text, _shown(firsts, solve_places.residual)


def _gets_on(solves: list[Solve]) -> bool:
    """A run that its search keeps at the start makes the loose first solve again and again."""
    lengths = [np.linalg.norm(each.gradient) for each in solves]
    return bool(min(lengths) < UNDER_WAY * lengths[0])


def _endless(verdict: Verdict, runs: Runs) -> bool:
    def goes_on(solve: Solve) -> bool:
        """Other calls between the products show an outer loop that goes round."""
        last = solve.calls[-MOST_PRODUCTS * solve.point.size - 1 :]
        return solve.step is None and len(solve.calls) > len(last) == last[-1] - last[0] + 1

    found = _first({t: solves[-1:] for t, solves in runs.items() if not t.answered}, goes_on)
    convex = {trial: solve for trial, solve in found.items() if not solve.inner.bent}
    if convex:
        text = say("Your code keeps asking for products at one point, and takes no step from it.")
        verdict.fault(convex, 1.0, "endless-solve", text, _shown(convex, solve_places.residual))
    return bool(convex)


def _ignores_curvature(verdict: Verdict, runs: Runs) -> bool:
    def suffers(solve: Solve) -> bool:
        step, g = solve.step, solve.gradient
        falls = step is not None and step @ g < -ALONG * np.linalg.norm(step) * np.linalg.norm(g)
        return bool(solve.inner.bent) and not falls

    mark, text = (
        0.0,
        say("Where a solve meets negative curvature, your code does not go on downhill."),
    )
    if not several(spoilt := _first(runs, suffers), runs):
        spoilt = _first(runs, lambda solve: solve.inner.goes_on)
        mark, text = FLAWED, say("Your solve goes on after pᵀHp ≤ 0, where the method's ends.")
    if not several(spoilt, runs):
        return False
    place = _shown(spoilt, solve_places.curvature)
    # Such a solve is the code's, and most cases give it no occasion.
    verdict.fault(runs if mark else spoilt, mark, "negative-curvature", text, place)
    return True
