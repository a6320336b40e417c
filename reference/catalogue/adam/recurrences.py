"""Adam's steps from the gradients so far, as the method has them and as mistakes do."""

from functools import partial

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.catalogue.adam.solver import EPSILON
from reference.task import Mistake
from reference.text import say


def steps(
    case: Case,
    points: Matrix,
    gradients: Matrix,
    *,
    corrected: tuple[bool, bool] = (True, True),
    powers: tuple[int, int] = (1, 1),
    betas: tuple[float, float] | None = None,
    by_norm: bool = False,
    root: float = 0.5,
    sign: int = -1,
) -> Matrix:
    """`powers` are the first exponent in the corrections and its growth in each step."""
    beta1, beta2 = betas or (case.arguments["beta1"], case.arguments["beta2"])
    squares = np.sum(gradients**2, axis=1, keepdims=True) if by_norm else gradients**2
    k = powers[0] + powers[1] * np.arange(len(gradients))[:, None]
    m = _running_mean(gradients, beta1) / (1 - corrected[0] * beta1**k)
    v = _running_mean(squares, beta2) / (1 - corrected[1] * beta2**k)
    return np.asarray(sign * case.arguments["alpha"] * m / (v**root + EPSILON))


def _running_mean(rows: Matrix, beta: float) -> Matrix:
    age = np.subtract.outer(np.arange(len(rows)), np.arange(len(rows)))
    return np.asarray((1 - beta) * np.tril(beta ** np.abs(age)) @ rows)


def _fed_back(case: Case, points: Matrix, gradients: Matrix) -> Matrix:
    alpha, beta1, beta2 = (case.arguments[name] for name in ("alpha", "beta1", "beta2"))
    m, v, found = 0.0, 0.0, []
    for k, g in enumerate(gradients, start=1):
        m = (beta1 * m + (1 - beta1) * g) / (1 - beta1**k)
        v = (beta2 * v + (1 - beta2) * g**2) / (1 - beta2**k)
        found.append(-alpha * m / (np.sqrt(v) + EPSILON))
    return np.array(found)


_UNCORRECTED = say(
    "Your steps are Adam's without one or both of the bias corrections. "
    "Look at what the two means are divided by before the step."
)
_EXPONENT = say(
    "The bias corrections in your steps have the wrong exponent. "
    "Check its value in the first step, and that it grows."
)
MISTAKES = (
    *(
        Mistake("bias-correction", _UNCORRECTED, partial(steps, corrected=which))
        for which in ((False, False), (True, False), (False, True))
    ),
    *(
        Mistake("bias-correction", _EXPONENT, partial(steps, powers=powers))
        for powers in ((1, 0), (2, 1))
    ),
    Mistake(
        "corrections-kept",
        say(
            "Your steps correct the two means again and again. "
            "Check which values are carried into the next step."
        ),
        _fed_back,
    ),
    Mistake(
        "second-moment",
        say("Your steps scale all coordinates alike. Check how you square the gradient."),
        partial(steps, by_norm=True),
    ),
    Mistake(
        "second-moment",
        say("Your steps divide by the second moment itself. Check the denominator."),
        partial(steps, root=1.0),
    ),
    Mistake(
        "arguments-ignored",
        say("Your steps use 0.9 and 0.999 in every case. Use the arguments beta1 and beta2."),
        partial(steps, betas=(0.9, 0.999)),
    ),
    Mistake(
        "uphill",
        say("Your steps go along the gradient, so f grows. Check the sign of the update."),
        partial(steps, sign=1),
    ),
)
