from reference.arrays import Curve
from reference.methods.parabola import vertex


def parabolic(f: Curve, x1: float, x2: float, x3: float, eps: float) -> float:
    """Return a point within eps of the minimiser that x1 < x2 < x3 bracket."""
    f1, f2, f3 = f(x1), f(x2), f(x3)
    while abs((u := vertex(x1, x2, x3, f1, f2, f3)) - x2) > eps:
        f_u = f(u)
        if f_u < f2 and u < x2:
            x2, f2, x3, f3 = u, f_u, x2, f2
        elif f_u < f2:
            x1, f1, x2, f2 = x2, f2, u, f_u
        elif u < x2:
            x1, f1 = u, f_u
        else:
            x3, f3 = u, f_u
    return u
