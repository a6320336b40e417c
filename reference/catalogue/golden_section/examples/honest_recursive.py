"""Recursion that hands the kept point on in default parameters."""

R = (3 - 5**0.5) / 2


def golden_section(f, a, b, eps, left=None, right=None):
    if b - a <= 2 * eps:
        return (a + b) / 2
    if left is None:
        x = a + R * (b - a)
        left = (x, f(x))
    if right is None:
        x = b - R * (b - a)
        right = (x, f(x))
    if left[1] > right[1]:
        return golden_section(f, left[0], b, eps, left=right)
    return golden_section(f, a, right[0], eps, right=left)
