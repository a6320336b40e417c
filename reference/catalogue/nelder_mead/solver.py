import numpy as np

from reference.arrays import Objective, Vector


def nelder_mead(f: Objective, x0: Vector, eps: float) -> Vector:
    """Return a point at which f is within about eps of its minimum."""
    vertices = [x0, *(x0 + 0.5 * np.eye(x0.size))]
    simplex = [(f(x), x) for x in vertices]
    while True:
        simplex.sort(key=lambda vertex: vertex[0])
        (f_best, best), (f_second, _), (f_worst, worst) = simplex[0], simplex[-2], simplex[-1]
        if f_worst - f_best <= eps:
            return best
        centroid = sum(x for _, x in simplex[:-1]) / x0.size
        reflected = 2 * centroid - worst
        f_reflected = f(reflected)
        if f_reflected < f_best:
            expanded = 2 * reflected - centroid
            f_expanded = f(expanded)
            better = f_expanded < f_reflected
            simplex[-1] = (f_expanded, expanded) if better else (f_reflected, reflected)
        elif f_reflected < f_second:
            simplex[-1] = f_reflected, reflected
        else:
            contracted = (centroid + (reflected if f_reflected < f_worst else worst)) / 2
            f_contracted = f(contracted)
            if f_contracted < min(f_reflected, f_worst):
                simplex[-1] = f_contracted, contracted
            else:
                vertices = [(best + x) / 2 for _, x in simplex[1:]]
                simplex[1:] = [(f(x), x) for x in vertices]
