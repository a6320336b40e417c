"""The method of similar triangles, as Russian courses give Nesterov's method. With μ > 0 its x is
not quite a gradient step from y, so it is replayed whole."""

import math
from collections.abc import Iterator

from reference.arrays import Matrix, Vector


def places_ahead(
    points: Matrix, gradients: Matrix, near: Vector, mu: float, greatest: float
) -> list[int] | None:
    """Which of the points are its y, if each is within `near` of its next y or of a recent x."""
    readings = replays(points, gradients, near, mu, greatest)
    return next((places for places, missed in readings if missed is None), None)


def replays(
    points: Matrix, gradients: Matrix, near: Vector, mu: float, greatest: float
) -> Iterator[tuple[list[int], Vector | None]]:
    """For each usual first step, the points that are its y, and the first y that the run misses."""
    for first in (1 / greatest, 1 / (greatest + mu)):
        # `weight` is 1/A, and `share` is a/A in the equation L·a² = (A + a)(1 + μA).
        x = u = before = points[0] - first * gradients[0]
        weight, places = greatest, [0]
        for k in range(1, len(points)):
            c = weight + mu
            share = (c + math.sqrt(c * (c + 4 * greatest))) / (2 * greatest)
            y = (x + share * u) / (1 + share)
            if math.dist(points[k], y) <= near[k]:
                u = (c * u + share * (mu * points[k] - gradients[k])) / (c + share * mu)
                before, x, weight = x, (x + share * u) / (1 + share), weight / (1 + share)
                places.append(k)
            elif not min(math.dist(points[k], x), math.dist(points[k], before)) <= near[k]:
                yield places, y
                break
        else:
            yield places, None
