"""Adam's steps from the gradients so far, as the method has them and as mistakes do."""

from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.catalogue.adam.solver import EPSILON
from reference.checks.descent.recurrence import STALLED
from reference.checks.stochastic.moments import UPHILL
from reference.task import Mistake
from reference.text import Text, say


def steps(
    case: Case,
    points: Matrix,
    gradients: Matrix,
    *,
    corrected: tuple[bool, bool] = (True, True),
    powers: tuple[int, int] = (1, 1),
    betas: tuple[float, float] | None = None,
    order: tuple[str, str] = ("beta1", "beta2"),
    weighted: tuple[bool, bool] = (True, True),
    by_norm: bool = False,
    root: float = 0.5,
    sign: int = -1,
    folded: bool = False,
) -> Matrix:
    """`powers` are the first exponent in the corrections and its growth in each step.
    `folded` adds epsilon to the root of the uncorrected mean."""
    beta1, beta2 = betas or (case.arguments[order[0]], case.arguments[order[1]])
    squares = np.sum(gradients**2, axis=1, keepdims=True) if by_norm else gradients**2
    k = powers[0] + powers[1] * np.arange(len(gradients))[:, None]
    m = _running_mean(gradients, beta1) / (1 - corrected[0] * beta1**k)
    v = _running_mean(squares, beta2) / (1 - corrected[1] * beta2**k)
    m, v = m / (1 if weighted[0] else 1 - beta1), v / (1 if weighted[1] else 1 - beta2)
    epsilon = EPSILON / np.sqrt(1 - beta2**k) if folded else EPSILON
    found = sign * case.arguments["alpha"] * m / (v**root + epsilon)
    # A replay excuses the steps that a mistake makes vanish. No search of Adam's can stall, and
    # dividing by v makes them vanish on any run that has blown up.
    vanished = np.linalg.norm(found, axis=1, keepdims=True) < STALLED
    return np.where(vanished & (root == 1), np.nan, found)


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


_UNCORRECTED = say("Your steps are Adam's without one or both of the bias corrections.")
_EXPONENT = say(
    "Your steps are Adam's with an exponent in the bias corrections that is too great by one."
)
_BETAS = say("Your steps have beta1 or beta2 in the wrong place.")
_WEIGHT = say("A running mean in your steps takes the new term whole, without its weight.")
_FIXED_DIVISOR = say(
    "Your steps fit a mean that is divided by 1 − beta at every step: either its bias correction "
    "never changes, or it has none and takes the new term without its weight."
)
# In the order in which two slips are named.
_SLIPS: tuple[tuple[str, Text, dict[str, Any]], ...] = (
    ("uphill", UPHILL, {"sign": 1}),
    *(
        ("bias-correction", _UNCORRECTED, {"corrected": which})
        for which in ((False, False), (True, False), (False, True))
    ),
    ("bias-correction", _FIXED_DIVISOR, {"powers": (1, 0)}),
    ("bias-correction", _EXPONENT, {"powers": (2, 1)}),
    (
        "second-moment",
        say(
            "Your steps scale all coordinates alike, as with the squared length of the gradient "
            "in the second moment."
        ),
        {"by_norm": True},
    ),
    (
        "second-moment",
        say("Your steps divide by the second moment itself, and not by its root."),
        {"root": 1.0},
    ),
    (
        "arguments-ignored",
        say("Your steps are those for 0.9 and 0.999, whatever beta1 and beta2 are."),
        {"betas": (0.9, 0.999)},
    ),
    *(
        ("wrong-beta", _BETAS, {"order": order})
        for order in (("beta2", "beta1"), ("beta1", "beta1"), ("beta2", "beta2"))
    ),
    *(
        ("running-mean", _WEIGHT, {"weighted": which})
        for which in ((False, False), (True, False), (False, True))
    ),
)
MISTAKES = (
    *(Mistake(code, text, partial(steps, **options)) for code, text, options in _SLIPS),
    Mistake(
        "corrections-kept",
        say(
            "Your steps are those in which the corrected means are carried into the next step, "
            "and corrected again."
        ),
        _fed_back,
    ),
    *(
        Mistake(
            code,
            _FIXED_DIVISOR
            if options.get("corrected", ()) == others.get("weighted")
            else say("{problem} {advice}", problem=text, advice=also),
            partial(steps, **options, **others),
        )
        for (code, text, options), (_, also, others) in combinations(_SLIPS, 2)
        if not options.keys() & others.keys()
    ),
)
