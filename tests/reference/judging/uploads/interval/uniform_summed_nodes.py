# task: uniform-search
# expect: full
# why: Nodes by repeated addition, and one cell kept when an end is the best node.
def uniform_search(f, a, b, eps, n):
    while b - a > eps:
        h, x, best = (b - a) / n, a, (f(a), a)
        for _ in range(n):
            x += h
            best = min(best, (f(x), x))
        a, b = max(a, best[1] - h), min(b, best[1] + h)
    return (a + b) / 2
