"""Lists, with a central gradient and a forward Hessian."""


def finite_differences(f, x):
    def at(step, *axes):
        return f([v + step * axes.count(i) for i, v in enumerate(x)])

    h, axes, centre = 1e-5, range(len(x)), f(x)
    up = [at(h, i) for i in axes]
    g = [(up[i] - at(-h, i)) / (2 * h) for i in axes]
    return g, [[(at(h, i, j) - up[i] - up[j] + centre) / h**2 for j in axes] for i in axes]
