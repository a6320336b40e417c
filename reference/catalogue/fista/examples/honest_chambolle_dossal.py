"""Chambolle and Dossal's t with a = 4, and a shorter step."""


def fista(grad, prox, x0, steps, L):
    a, step = 4, 0.9 / L
    points = [x0]
    y = x0
    for k in range(1, steps + 1):
        points.append(prox(y - step * grad(y), step))
        t, t_next = (k + a - 1) / a, (k + a) / a
        y = points[-1] + (t - 1) / t_next * (points[-1] - points[-2])
    return points[-1], points
