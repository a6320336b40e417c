import numpy as np

from reference.arrays import Vector

# Midway between the classes that the statement promises.
SUBLINEAR_ABOVE, SUPERLINEAR_BELOW, QUADRATIC_ABOVE = 0.94, 0.1, 1.8


def convergence_rate(errors: Vector) -> tuple[str, float]:
    """Return "sublinear", "linear", "superlinear" or "quadratic", and the rate."""
    logs = np.log(errors)
    # The root test on the second half alone, where the constant factor cancels.
    span = errors.size // 2
    q = float(np.exp((logs[-1] - logs[-1 - span]) / span))
    if q > SUBLINEAR_ABOVE:
        return "sublinear", 1.0
    if q > SUPERLINEAR_BELOW:
        return "linear", q
    return ("quadratic" if logs[-1] / logs[-2] > QUADRATIC_ABOVE else "superlinear"), 0.0
