# task: levenberg-marquardt
# expect: at-least 90 first unused-derivative no-finding uphill-accepted
# why: It works out the Jacobian with each trial residual, and still refuses every rise.
import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x, r, rows, damping = x0, residual(x0), jac(x0), 0.01
    while np.linalg.norm(r @ rows) > eps:
        y = x - np.linalg.solve(rows.T @ rows + damping * np.eye(len(x)), r @ rows)
        new_rows, new = jac(y), residual(y)
        if new @ new < r @ r:
            x, r, rows, damping = y, new, new_rows, damping / 3
        else:
            damping *= 3
    return x
