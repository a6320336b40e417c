# task: finite-differences
# expect: at-most 50 first point-drifts
# why: It moves x itself and never moves it back, the statement's trap.
def finite_differences(f, x, h=1e-4):
    def at(*moves):
        y = x
        for axis, move in moves:
            y[axis] += move
        return f(y)

    axes, f0 = range(x.size), f(x)
    g = [(at((i, h)) - at((i, -h))) / (2 * h) for i in axes]
    return g, [
        [(at((i, h), (j, h)) - at((i, h)) - at((j, h)) + f0) / h**2 for j in axes] for i in axes
    ]
