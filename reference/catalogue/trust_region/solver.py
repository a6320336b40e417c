import numpy as np

from reference.arrays import Gradient, Hessian, Matrix, Objective, Vector


def trust_region(f: Objective, grad: Gradient, hess: Hessian, x0: Vector, eps: float) -> Vector:
    """Return a local minimiser x with ||grad(x)|| <= eps, found by a trust-region method."""
    x, value, radius = x0, f(x0), 1.0
    while np.linalg.norm(g := grad(x)) > eps:
        curvature, gain = hess(x), 0.0
        while gain <= 0.1:
            p = _model_step(g, curvature, radius)
            lower, length = f(x + p), float(np.linalg.norm(p))
            gain = float((lower - value) / (g @ p + p @ curvature @ p / 2))
            if gain < 0.25:
                radius = length / 4
            elif gain > 0.75:
                radius = max(radius, 2 * length)
        x, value = x + p, lower
    return x


def _model_step(g: Vector, curvature: Matrix, radius: float) -> Vector:
    """Solves (H + shift·I)p = −g for the least shift that makes it convex and ‖p‖ ≤ radius."""
    eigenvalues, axes = np.linalg.eigh(curvature)
    slopes = g @ axes
    shift = max(0.0, 1e-9 - eigenvalues[0])
    while (length := np.linalg.norm(p := slopes / (eigenvalues + shift))) > 1.001 * radius:
        # Newton's method on 1/‖p‖ = 1/radius, which is almost linear in the shift.
        shift += (length / radius - 1) * length**2 / (p @ (p / (eigenvalues + shift)))
    return -axes @ p
