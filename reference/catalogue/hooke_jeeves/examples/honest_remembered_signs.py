"""Each axis has its own step and remembers its sign. The pattern point is not evaluated."""


def nearby(f, point, to_beat, steps):
    point = list(point)
    for i in range(len(point)):
        for _ in range(2):
            trial = [*point[:i], point[i] + steps[i], *point[i + 1 :]]
            value = f(trial)
            if value < to_beat:
                point, to_beat = trial, value
                break
            steps[i] = -steps[i]
    return point, to_beat


def hooke_jeeves(f, x0, eps):
    base, least = list(x0), f(x0)
    steps = [0.3 * abs(x) + 0.2 for x in base]
    while max(map(abs, steps)) > eps:
        new, value = nearby(f, base, least, steps)
        while value < least:
            ahead = [2 * b - a for a, b in zip(base, new, strict=True)]
            base, least = new, value
            new, value = nearby(f, ahead, least, steps)
        steps = [0.6 * step for step in steps]
    return base
