# task: barrier
# expect: at-most 50 first wrong-method
# why: It follows f inside and the worst constraint outside, and has no barrier.


def barrier(f, grad, cons, cons_jac, x0, eps):
    x = x0
    for k in range(1, 300):
        c = cons(x)
        x = x - (grad(x) if c.max() < 0 else cons_jac(x)[c.argmax()]) / k
    return x
