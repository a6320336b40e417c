"""Two fixed probes, returning the better of the last pair."""


def dichotomy(f, a, b, eps):
    ends = [a, b]
    while True:
        centre = sum(ends) / 2
        probes = [centre - eps / 10, centre + eps / 10]
        values = [f(p) for p in probes]
        best = values.index(min(values))
        ends[1 - best] = probes[1 - best]
        if ends[1] - ends[0] <= eps:
            return probes[best]
