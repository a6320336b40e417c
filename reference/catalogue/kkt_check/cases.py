"""Points that meet the KKT conditions, and points that break exactly one of them."""

from functools import partial
from typing import Any

import numpy as np

from reference.cases import Case, Family, Numbers, OrNone
from reference.problems.smooth import rotation

ROUNDING = 1e-13
FIGURE = "f = (4x₁ − 2x₂ + 10)² + (x₁ + 2x₂)², c = ((x₁ − 1)² + x₂² − 1, x₂ − x₁)"
ORTHANT = "c = (−x₁, −x₂), x ="


def _case(g: Any, c: Any, J: Any, multipliers: Any, description: str = "") -> Case:
    g, c, J = (np.array(each, dtype=float) for each in (g, c, J))
    right = None if multipliers is None else np.array(multipliers, dtype=float)
    # One kind for all, since a kind is shown for hidden cases too.
    return Case(
        "point", {"g": g, "c": c, "J": J}, OrNone(Numbers(c.shape)), None, right, description
    )


def _draw(active: int, twist: str, slight: bool, rng: np.random.Generator) -> Case:
    n, m = int(rng.integers(active + 2, 6)), active + 2
    axes = rotation(rng, n)
    J = (np.eye(m) + np.tril(rng.uniform(-0.5, 0.5, (m, m)), -1)) @ axes[:m]
    J *= rng.uniform(0.5, 3, (m, 1))
    c = np.concatenate([(-1.0) ** np.arange(active) * ROUNDING, -rng.uniform(0.2, 2, 2)])
    multipliers = np.concatenate([rng.uniform(0.2, 3, active), np.zeros(2)])
    # As small as the statement lets a number be that is not zero.
    size = rng.uniform(2e-3, 4e-3) if slight else rng.uniform(0.2, 1)
    match twist:
        case "zero multiplier":
            multipliers[0] = -ROUNDING
        case "negative multiplier":
            multipliers[0] = -size
        case "inactive multiplier":
            multipliers[-1], c[-1] = rng.uniform(0.2, 3), -size
        case "infeasible":
            c[-1] = size
    g = -multipliers @ J + ROUNDING * rng.uniform(-1, 1, n)
    if twist == "residual":
        g += size * axes[-1]
        J[-2:] = rng.normal(size=(2, n - 1)) @ axes[:-1]
    order = rng.permutation(m)
    holds = twist in ("none", "zero multiplier")
    return _case(g, c[order], J[order], multipliers[order] if holds else None)


PUBLIC = (
    _case((80, -40), (0, 0), [[-2, 0], [-1, 1]], (20, 40), f"{FIGURE}, x = (0, 0)"),
    _case((102, -36), (0, 0), [[0, 2], [-1, 1]], None, f"{FIGURE}, x = (1, 1)"),
    _case((114, -52), (-1, -1), [[0, 0], [-1, 1]], None, f"{FIGURE}, x = (1, 0)"),
    _case(
        (-4, -4, 6),
        (0, -1, 0, -1),
        [[2, 2, 0], [1, 0, 0], [0, 0, -1], [0, -1, 0]],
        (2, 0, 6, 0),
        "f = (x₁ − 3)² + (x₂ − 3)² + (x₃ + 3)², c = (‖x‖² − 2, x₁ − 2, −x₃, −x₂), x = (1, 1, 0)",
    ),
    _case((0, 0), (-1, -2), -np.eye(2), (0, 0), f"f = (x₁ − 1)² + (x₂ − 2)², {ORTHANT} (1, 2)"),
    _case((0, 0), (1, -2), -np.eye(2), None, f"f = (x₁ + 1)² + (x₂ − 2)², {ORTHANT} (−1, 2)"),
    _case((1, 1), (0, -2), -np.eye(2), None, f"f = x₁ + x₂, {ORTHANT} (0, 2)"),
    _case(
        (3, -ROUNDING),
        (ROUNDING, -ROUNDING),
        -np.eye(2),
        (3, 0),
        f"f = 3x₁ + x₂², {ORTHANT} (0, 0) but for rounding",
    ),
)
_PLAN = {
    "none": (0, 1, 2, 3),
    "zero multiplier": (2, 3),
    "negative multiplier": (1, 3),
    "inactive multiplier": (0, 2),
    "infeasible": (0, 2),
    "residual": (1, 2),
}
HIDDEN = tuple(
    Family(partial(_draw, active, twist, active == counts[-1]))
    for twist, counts in _PLAN.items()
    for active in counts
)
