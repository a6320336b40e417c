# task: random-descent
# expect: at-least 90 first repeated-evaluations
# why: It asks again for the value of each point that it moves to.
def random_descent(f, x0, radius, steps, rng):
    x, fx = x0, f(x0)
    for u in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + radius * u / len(x0) ** 0.5
        if f(y) < fx:
            x, fx = y, f(y)
    return x
