from functools import partial

import numpy as np

from reference.cases import Family
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.second_order import effort, least_squares
from reference.evidence.iterates.refusals import accepted_points
from reference.limits import Limits
from reference.problems import fits
from reference.problems.nearby import steady
from reference.task import Task
from reference.theory import Theory

SATURATING = fits.fit_case(
    "saturating",
    fits.saturating(np.array([[2.0, 1.0], [1.0, -1.0]]), np.zeros(2), np.zeros(2)),
    (8, -2),
    1e-8,
    "rᵢ = uᵢ/∛(1 + uᵢ²), u = (2x₁ + x₂, x₁ − x₂)",
)

TASK = Task(
    package=__package__,
    title="Levenberg–Marquardt method",
    position=29,
    public=(fits.TEXTBOOK_VALLEY, fits.EXACT_DECAY, SATURATING, fits.EXACT_PEAK),
    hidden=steady(
        (
            Family(fits.saturating_case, 5),
            Family(fits.valley_case, 2),
            *(Family(partial(fits.curve_case, kind=kind, noisy=True)) for kind in fits.CURVES),
        )
    ),
    theory=Theory(accepted_points),
    criteria={
        "accuracy": (
            check(accuracy.small_gradient, or_newton_step=True),
            check(least_squares.not_a_plateau),
        ),
        # Halving a large first λ takes tens of steps before the damping is out of the way.
        "evaluations": (
            check(cost.iterations, factor=3.0, spare=40),
            check(effort.derivatives),
            check(effort.stops, also=("residual",)),
        ),
        "convergence": (check(least_squares.superlinear),),
        "method": (check(least_squares.damped),),
    },
    limits=Limits(calls=5_000),
)
