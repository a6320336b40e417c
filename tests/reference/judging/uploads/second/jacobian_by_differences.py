# task: levenberg-marquardt
# expect: at-least 80 first own-differences no-finding wrong-method no-finding departs
# why: Every step is damped rightly, on a Jacobian by forward differences, which is only waste.
import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    def slopes(x, r):
        return np.array([(residual(x + 1e-7 * e) - r) / 1e-7 for e in np.eye(len(x))]).T

    x, r, damping = x0, residual(x0), 0.01
    rows = slopes(x, r)
    while np.linalg.norm(r @ rows) > eps and damping < 1e12:
        y = x - np.linalg.solve(rows.T @ rows + damping * np.eye(len(x)), r @ rows)
        new = residual(y)
        if new @ new < r @ r:
            x, r, rows, damping = y, new, slopes(y, new), damping / 10
        else:
            damping *= 10
    return x
