"""Iterates of a method that tries its model's step, and may refuse it for a more careful one."""

import math
from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import Model, model_at, oracles_of
from reference.evidence.iterates.moves import DERIVATIVES, Walk, moves
from reference.evidence.trial import Trial

# The statements let a step be refused up to a gain ratio of 1/4.
NEVER_REFUSED = 0.5


def accepted_points(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    tried, modelled = (
        {np.asarray(call.point).tobytes() for call in plain_log(trial).to(oracle)}
        for oracle in oracles_of(trial)
    )
    # A run may be cut off between the two calls at its last point.
    return moves(trial, partial(_tries_again, eager=len(tried - modelled) <= 1)), []


def _tries_again(walk: Walk, point: Vector, following: Vector, *, eager: bool) -> bool:
    """`eager` code asks for the matrix at every trial point, so that such a call proves nothing."""
    trial, base, oracles = walk.trial, walk.points[-1], walk.oracles_at(point)
    value, matrix = oracles_of(trial)
    f = trial.case.problem.f
    if not oracles & DERIVATIVES:
        if matrix == "hess" or not f(point) < f(base):
            return True
        # The damped system is exact enough to show a move that kept the old Jacobian.
        old, new = (model_at(trial, x, walk.last_modelled()) for x in (base, point))
        return _leads_to(walk, old, following) or not _leads_to(walk, new, following)
    if value not in oracles or (matrix in oracles and not eager):
        return False
    shorter = math.dist(following, base) < math.dist(point, base)
    if not shorter and (matrix == "hess" or f(point) < f(base)):
        return False
    old, new = model_at(trial, base), model_at(trial, point)
    if (from_old := _leads_to(walk, old, following)) != _leads_to(walk, new, following):
        return from_old
    poor = not old.value - new.value > NEVER_REFUSED * abs(old.promised(point - base))
    return poor and math.dist(following, base) < math.dist(following, point)


def _leads_to(walk: Walk, model: Model, x: Vector) -> bool:
    step = x - model.point
    if oracles_of(walk.trial)[1] == "hess":
        return model.beats_cauchy(step)
    diagonal = np.diag(model.matrix)
    earlier = [np.diag(walk.trial.case.problem.hess(each)) for each in walk.points]
    scalings = np.array([np.ones(x.size), diagonal, np.max([diagonal, *earlier], axis=0)])
    return bool(np.any(model.dampings(step, scalings) >= 0))
