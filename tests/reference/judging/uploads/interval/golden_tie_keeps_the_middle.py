# task: golden-section
# expect: full
# why: Equal values keep the middle part, and a point that has drifted is placed anew.
def golden_section(f, a, b, eps):
    tau, known = (5**0.5 - 1) / 2, []
    while b - a > eps:
        pair = []
        for x in (b - tau * (b - a), a + tau * (b - a)):
            near = [point for point in known if abs(point[0] - x) < 1e-6 * (b - a)]
            pair.append(near[0] if near else (x, f(x)))
        (x1, f1), (x2, f2) = known = pair
        a, b = (x1 if f1 >= f2 else a), (x2 if f1 <= f2 else b)
    return (a + b) / 2
