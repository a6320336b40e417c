"""Works on whole-number positions and remembers the values."""


def fibonacci(f, a, b, eps):
    p, q = 1, 1
    while (b - a) / (p + q) > eps:
        p, q = q, p + q
    h = (b - a) / (p + q)
    left, seen = 0, {}
    while p < q:
        for i in (left + q, left + p):
            if i not in seen:
                seen[i] = f(a + i * h)
        if seen[left + p] > seen[left + q]:
            left += p
        p, q = q - p, p
    return {"x": a + (left + 1) * h, "calls": len(seen)}
