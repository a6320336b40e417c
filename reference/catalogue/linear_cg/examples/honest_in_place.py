"""The residual recurrence with every vector updated in place and a test on the squared norm."""


def linear_cg(matvec, b, x0, eps):
    r = b - matvec(x0)
    p = r.copy()
    rr = r @ r
    for _ in range(10 * len(b)):
        if rr <= eps**2:
            break
        ap = matvec(p)
        alpha = rr / (p @ ap)
        x0 += alpha * p
        ap *= alpha
        r -= ap
        previous, rr = rr, r @ r
        p *= rr / previous
        p += r
    return x0
