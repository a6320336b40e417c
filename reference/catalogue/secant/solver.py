from reference.arrays import Curve


def secant(df: Curve, a: float, b: float, eps: float) -> float:
    """Return a point within eps of the zero of df, where df(a) < 0 < df(b)."""
    p, q, df_p, df_q = a, b, df(a), df(b)
    while True:
        u = q - df_q * (q - p) / (df_q - df_p) if df_q != df_p else (a + b) / 2
        if not a <= u <= b:
            u = (a + b) / 2
        if abs(u - q) <= eps:
            return u
        p, df_p, q, df_q = q, df_q, u, df(u)
        a, b = (u, b) if df_q < 0 else (a, u)
