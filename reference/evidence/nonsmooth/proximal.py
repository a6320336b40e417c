"""Reads a proximal method's calls as steps, each of which sets out from an earlier one's result.

So the steps form a tree. The branch that leads to the answer is the run, and the others are tests
of convergence or steps that a restart took back.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.nonsmooth.geometry import length, multiple, same
from reference.evidence.nonsmooth.run import Run, legible_calls, rows
from reference.evidence.trial import Trial, per_trial

# A step may set out from any of this many last results, and use any of as many last gradients.
REACH = 3
# A step that is made more often than this in a row is not waste: the run is stuck.
MOST_REPEATS = 3
# After a shorter move rounding hides the weight of the momentum.
SHORTEST_MOVE = 1e-7
# Allows for a guard such as 1/(L + 1e-9).
SAME_NUMBER = 1e-6


@dataclass(frozen=True)
class Step:
    """x = prox(v, t), after a gradient g at y."""

    y: Vector
    g: Vector
    v: Vector
    t: float
    x: Vector
    alpha: float | None
    """With v = y − alpha·g, if there is one."""
    grad_call: int
    prox_call: int
    again: int | None = None
    """The call to prox that makes this very step once more."""

    @property
    def descends(self) -> bool:
        return self.alpha is not None and self.alpha > 0


class Link(NamedTuple):
    """y = x + beta·(x − the point before x), where x is result number `parent`; 0 is the start."""

    parent: int
    beta: float
    """NaN where x is too near to the point before it."""


@dataclass(frozen=True)
class Chain(Run):
    taken: list[Step]
    betas: list[float]
    """The weight that leads to each step's y."""
    retaken: list[bool]
    """Whether each step follows one that was taken back."""
    made: int
    """The different steps on all branches."""
    stray: Step | None
    """The first step that is no gradient step from an earlier result. `taken` leads up to it."""


@per_trial
def chain_of(trial: Trial) -> Chain:
    steps = _as_two_sequences(_steps(trial), trial.case.arguments["L"])
    results, links, stray = (
        [steps[0].y if steps else trial.case.arguments["x0"]],
        [Link(0, 0)],
        None,
    )
    # Steps of different lengths from one point are no branches, if the run has no others.
    rooted = len(steps) > MOST_REPEATS and all(same(step.y, steps[0].y) for step in steps)
    for k, step in enumerate(steps):
        stuck = k > 0 and (rooted or _repeats(step, steps[k - 1]))
        if stuck or not step.descends or not (link := _link(step.y, results, links)):
            stray = step
            break
        results.append(step.x)
        links.append(link)
    node = last = len(results) - 1
    if trial.answered and not stray:
        recent = range(last, max(last - REACH, 0), -1)
        node = next((k for k in recent if same(results[k], trial.answer)), last)
    branch: list[int] = []
    while node:
        branch.insert(0, node)
        node = links[node].parent
    taken = [steps[k - 1] for k in branch]
    # The trace and the diagnosis follow the run beyond its departure.
    shown = taken + steps[last:]
    return Chain(
        rows([results[0], *(step.x for step in shown)], trial),
        [steps[0].grad_call if steps else 0, *(step.prox_call for step in shown)],
        taken,
        [links[k].beta for k in branch],
        [links[k].parent != k - 1 for k in branch],
        len(steps),
        stray,
    )


def _steps(trial: Trial) -> list[Step]:
    steps: list[Step] = []
    gradients: list[int] = []
    calls, repeats = legible_calls(trial), 0
    for index, call in enumerate(calls):
        if call.oracle == "grad":
            gradients = [index, *gradients[: REACH - 1]]
        elif gradients:
            readings = (_step(trial, each, index) for each in gradients)
            latest = next(readings)
            step = latest if latest.descends else next((s for s in readings if s.descends), latest)
            repeats = repeats + 1 if steps and _repeats(step, steps[-1]) else 0
            if not repeats or (repeats == MOST_REPEATS and not same(step.x, step.y)):
                steps.append(step)
            elif repeats == 1:
                steps[-1] = replace(steps[-1], again=index)
    return steps


def _step(trial: Trial, grad_call: int, prox_call: int) -> Step:
    gradient, call = trial.log.calls[grad_call], trial.log.calls[prox_call]
    y, g, v, x = map(np.asarray, (gradient.point, gradient.value, call.point, call.value))
    t = float(np.asarray(call.second))
    return Step(y, g, v, t, x, multiple(y - v, g), grad_call, prox_call)


def _repeats(step: Step, before: Step) -> bool:
    return step.t == before.t and step.v.tobytes() == before.v.tobytes()


def _link(y: Vector, results: list[Vector], links: list[Link]) -> Link | None:
    recent = range(len(results) - 1, max(len(results) - 1 - REACH, -1), -1)
    for plain in (True, False):
        for k in recent:
            move = results[k] - results[links[k].parent]
            beta = (
                (0.0 if same(y, results[k]) else None) if plain else multiple(y - results[k], move)
            )
            if beta is not None:
                return Link(k, beta if length(move) > SHORTEST_MOVE else math.nan)
    return None


def _as_two_sequences(steps: list[Step], bound: float) -> list[Step]:
    """The form that applies prox to a third sequence z, with the step α/θ, moves y by θ times the
    move of z. That gives the iterates, which then have the usual momentum."""
    if len(steps) < 3 or not 0 < steps[0].t < steps[1].t < steps[2].t:
        return steps
    starts = [steps[0].y, *(step.x for step in steps)]

    def from_z(k: int) -> bool:
        alpha = multiple(starts[k] - steps[k].v, steps[k].g)
        return math.isclose(alpha or 0.0, steps[k].t, rel_tol=SAME_NUMBER)

    def moved(k: int, alpha: float) -> Step:
        step = steps[k]
        if not from_z(k):
            return step
        x = step.y + alpha / step.t * (step.x - starts[k])
        return replace(step, v=step.y - alpha * step.g, t=alpha, x=x, alpha=alpha)

    if not all(map(from_z, range(3))) or same(steps[2].y, starts[2]):
        return steps
    # θ begins at 1 exactly if the second gradient is at the first result.
    alpha = steps[0].t if same(steps[1].y, starts[1]) else 1 / bound
    return [moved(k, alpha) for k in range(len(steps))]
