# task: golden-section
# expect: at-most 10 first comparison-reversed step 3
# why: A rounded ratio and two calls a step must not hide the reversed comparison.
def golden_section(f, a, b, eps):
    while b - a > eps:
        x1, x2 = a + 0.38 * (b - a), a + 0.62 * (b - a)
        a, b = (a, x2) if f(x1) > f(x2) else (x1, b)
    return (a + b) / 2
