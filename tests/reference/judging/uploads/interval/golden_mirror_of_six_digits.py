# task: golden-section
# expect: at-most 90 first rounded-constant no-finding stopped-early no-finding wrong-method
# why: Mirroring multiplies the error of 0.381966 at each step, and the stopping test is right.
def golden_section(f, a, b, eps):
    x = a + 0.381966 * (b - a)
    fx = f(x)
    while b - a > eps:
        y = a + b - x
        (x1, f1), (x2, f2) = sorted([(x, fx), (y, f(y))])
        a, b, x, fx = (a, x2, x1, f1) if f1 <= f2 else (x1, b, x2, f2)
    return (a + b) / 2
