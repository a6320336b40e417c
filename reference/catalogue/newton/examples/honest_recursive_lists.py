"""Recursion on plain lists with its own Gauss-Jordan elimination."""

import math


def gauss(matrix, rhs):
    rows = [[*row, value] for row, value in zip(matrix, rhs, strict=True)]
    for i in range(len(rows)):
        pivot = [v / rows[i][i] for v in rows[i]]
        rows = [[v - row[i] * p for v, p in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def newton(f, grad, hess, x0, eps):
    g = grad(x0)
    if math.hypot(*g) <= eps:
        return list(x0)
    p = gauss(hess(x0), g)
    return newton(f, grad, hess, [x0[i] - p[i] for i in range(len(p))], eps)
