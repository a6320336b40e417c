"""Plain lists and explicit loops, with a pivoted Gauss-Jordan inverse of the normal matrix."""

import math


def invert(matrix):
    m = len(matrix)
    rows = [matrix[i] + [float(i == j) for j in range(m)] for i in range(m)]
    for k in range(m):
        _, best = max((abs(rows[i][k]), i) for i in range(k, m))
        rows[k], rows[best] = rows[best], rows[k]
        pivot = rows[k][k]
        rows[k] = [value / pivot for value in rows[k]]
        for i in range(m):
            if i != k:
                factor = rows[i][k]
                for j in range(2 * m):
                    rows[i][j] -= factor * rows[k][j]
    return [row[m:] for row in rows]


def fit_covariance(residual, jac, x):
    r = [float(value) for value in residual(x)]
    J = [[float(value) for value in row] for row in jac(x)]
    n, m = len(r), len(x)
    normal = [[math.fsum(row[i] * row[j] for row in J) for j in range(m)] for i in range(m)]
    variance = math.fsum(value * value for value in r) / (n - m)
    return [[variance * value for value in row] for row in invert(normal)]
