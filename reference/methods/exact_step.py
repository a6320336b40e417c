"""The step that minimises a function along a ray."""

from reference.arrays import Objective, Vector
from reference.methods.golden import golden_search

# A share of the bracket. It leaves the next gradient orthogonal to the ray to about 1e-5.
STEP_TOLERANCE = 1e-6


def exact_step(f: Objective, x: Vector, d: Vector) -> float:
    """The minimiser of f(x + step·d) over step ≥ 0, for a descent direction d."""

    def phi(step: float) -> float:
        return f(x + step * d)

    reach, inner, outer = 1.0, phi(0.5), phi(1.0)
    while outer < inner:
        reach *= 2
        inner, outer = outer, phi(reach)
    return golden_search(phi, 0.0, reach, STEP_TOLERANCE * reach)
