"""Keeps four points in a list, prints each step and returns a dict."""


def golden_section(func, lo, hi, tol, max_iter=500, verbose=True):
    k = (5**0.5 - 1) / 2
    xs = [lo, k * lo + (1 - k) * hi, (1 - k) * lo + k * hi, hi]
    right, left = func(xs[2]), func(xs[1])
    for i in range(max_iter):
        if verbose:
            print(i, xs)
        if xs[3] - xs[0] < 2 * tol:
            break
        if left >= right:
            xs = [xs[1], xs[2], (1 - k) * xs[1] + k * xs[3], xs[3]]
            left, right = right, func(xs[2])
        else:
            xs = [xs[0], k * xs[0] + (1 - k) * xs[2], xs[1], xs[2]]
            left, right = func(xs[1]), left
    x = (xs[0] + xs[3]) / 2
    return {"x": x, "f": func(x), "iterations": i}
