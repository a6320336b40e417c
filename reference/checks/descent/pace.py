"""How fast a run in n dimensions should be, and the step at which it is slow or costly."""

import math

import numpy as np

from reference.checks.places import Place, rows_to, shown, told_apart
from reference.evidence.iterates.path import shares_of_the_way
from reference.evidence.iterates.reading import call_at, path_of, whole_path
from reference.evidence.iterates.searches import arrival
from reference.evidence.trial import Trial
from reference.rates import above_floor
from reference.text import say

# A step that is this near the minimum on its line is not slow because of its length.
NEARLY_EXACT = 0.25


def steps_in_theory(trial: Trial) -> int:
    """‖g_k‖ ≤ √(M/m)·qᵏ·‖g_0‖ on a quadratic, solved for k; 0 where there is no linear rate."""
    if trial.theory.ratio is None or not (q := trial.theory.ratio_on(trial.case)) < 1:
        return 0
    q = max(q, 1e-3)
    least, greatest = trial.case.problem.spectrum
    start = np.linalg.norm(trial.case.problem.grad(trial.case.arguments["x0"]))
    return math.ceil(math.log(trial.eps / (start * math.sqrt(greatest / least))) / math.log(q))


def slow_step(trial: Trial, bound: float, last: int | None = None) -> Place | None:
    """The first step, of all or of the `last` few, that leaves over `bound` of the error."""
    path = path_of(trial)
    errors = above_floor(path.errors)
    ratios = errors[1:] / errors[:-1]
    slow = np.flatnonzero(ratios > bound)
    if not (slow := slow[slow >= len(ratios) - (last or len(ratios))]).size:
        return None
    step = int(slow[0]) + 1
    start, end = told_apart(path.points[step - 1], path.points[step])
    detail = say(
        "the step from {start} to {end} leaves {ratio} of the error.",
        start=start,
        end=end,
        ratio=shown(ratios[step - 1], 4),
    )
    if (way := shares_of_the_way(path)[step - 1]) > 0 and abs(way - 1) > NEARLY_EXACT:
        length = say(
            "Its length is about {share} times the distance to the minimum along its direction.",
            share=float(way),
        )
        detail = say("{problem} {advice}", problem=detail, advice=length)
    rows = rows_to(step, errors[1:], bound * errors[:-1]) if last is None else ()
    quantity = say("Error in the energy norm")
    return Place(trial, step, detail, call_at(trial, path.points[step]), quantity, rows)


def behind(trial: Trial) -> Place | None:
    """Where the reference solver has finished."""
    path = path_of(trial)
    if (step := max(len(path_of(trial.baseline)), 1)) > len(path):
        return None
    detail = say(
        "the reference solver meets eps by this step. Your gradient is {length} long here, and "
        "{last} after {count} steps.",
        length=shown(np.linalg.norm(path.gradients[step]), 3),
        last=shown(np.linalg.norm(path.gradients[-1]), 3),
        count=len(path),
    )
    return Place(trial, step, detail, call_at(trial, path.points[step]))


def costly_step(trial: Trial) -> Place | None:
    """The first step that takes at least its even share of the calls."""
    path = whole_path(trial)
    reached = {k: at for k, x in enumerate(path.points) if (at := arrival(trial, x)) is not None}
    ends = reached | {len(path) + 1: len(trial.log)}
    spent = {k: ends[k + 1] - at for k, at in reached.items() if k + 1 in ends}
    if not spent:
        return None
    even = min(len(trial.log) / max(len(path), 1), max(spent.values()))
    k = next(k for k, count in spent.items() if count >= even)
    detail = say(
        "the step from {start} takes {count} calls.", start=shown(path.points[k]), count=spent[k]
    )
    return Place(trial, k + 1, detail, (reached[k] + spent[k] // 2,))
