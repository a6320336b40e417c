from reference.arrays import Curve
from reference.methods.golden import golden_search


def golden_section(f: Curve, a: float, b: float, eps: float) -> float:
    """Return a point within eps of the minimiser of a unimodal f on [a, b]."""
    return golden_search(f, a, b, eps)
