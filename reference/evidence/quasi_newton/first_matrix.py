"""Recovers the matrix that a quasi-Newton run starts from, which no call shows."""

from collections.abc import Iterator

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import Path
from reference.methods.quasi_newton import Update

# In radians: a guess that is worth refining, and one that fits. After a search to 1% a guess for
# another update of the family is off by about 0.01.
NEAR, FITS = 0.1, 1e-7
MOST_ROUNDS = 12
FIRST_ALPHAS = (1.0, 0.3, 0.1, 3.0)


def diagonal_shape(path: Path) -> Matrix:
    """The diagonal matrix that takes the first antigradient to the first step."""
    s, g = path.steps[0], path.gradients[0]
    overall = np.linalg.norm(s) / np.linalg.norm(g)
    return np.diag(np.where(np.abs(g) > 1e-9 * np.linalg.norm(g), np.abs(s / g), overall))


def symmetric_shapes(n: int) -> np.ndarray:
    rows, columns = np.triu_indices(n)
    shapes = np.zeros((len(rows), n, n))
    shapes[range(len(rows)), rows, columns] = shapes[range(len(rows)), columns, rows] = 1
    return shapes


def fitted(path: Path, update: Update, shapes: np.ndarray, period: int) -> Matrix | None:
    """A sum of the shapes from which the update gives every step of the path, with a reset every
    `period` steps. The steps leave one of its dimensions open, which the first update of DFP or
    BFGS erases, so it is enough that it is positive definite after that."""
    flat, y = shapes.reshape(len(shapes), -1), path.gradients[1] - path.gradients[0]
    try:
        for guess in _guesses(path, shapes, period):
            h = _refined(path, update, shapes, period, _solved(flat.T, guess.ravel()))
            if (
                h is not None
                and np.linalg.eigvalsh([h, update(h, path.steps[0], y)])[:, 0].max() > 0
            ):
                return h
    except np.linalg.LinAlgError:
        pass
    return None


def _guesses(path: Path, shapes: np.ndarray, period: int) -> Iterator[Matrix]:
    steps, gradients = path.steps, path.gradients[:-1]
    changes, hessian = np.diff(path.gradients, axis=0), path.problem.hess(path.points[0])
    inverse: Matrix = np.linalg.pinv(hessian).astype(float)
    # BFGS is linear in the first matrix, and DFP in its inverse.
    yield (
        bfgs := _by_bfgs(shapes, inverse, period, np.stack([steps, changes, gradients, steps], 1))
    )
    inverses = np.linalg.inv(shapes) if len(shapes) == 1 else shapes
    duals = np.stack([changes, steps, steps, gradients], 1)
    yield np.linalg.pinv(_by_bfgs(inverses, hessian, period, duals)).astype(float)
    if len(shapes) > 1:
        yield inverse
        if all(tried.size for tried in path.tried):
            yield _by_sr1(path, shapes)
        # After nearly exact searches SR1 differs from BFGS by what the latter leaves open.
        s, g = steps[0], gradients[0]
        for alpha in FIRST_ALPHAS:
            yield bfgs - np.outer(s, s) * (1 / alpha + s @ bfgs @ g / (s @ s)) / (s @ g)


def _by_bfgs(shapes: np.ndarray, near: Matrix, period: int, rows: np.ndarray) -> Matrix:
    """Each row holds s, y, a vector and the line that the matrix before that update takes it to.
    What they leave open is taken from `near`."""
    n, equations = len(near), []
    for k, (s, y, vector, image) in enumerate(rows):
        if k % period == 0:
            parts = np.concatenate([shapes, np.zeros((1, n, n))])
        across = np.eye(n) - np.outer(image, image / (image @ image))
        equations.append(across @ (parts @ vector).T / np.linalg.norm(vector))
        left = np.eye(n) - np.outer(s, y / (s @ y))
        parts = left @ parts @ left.T
        parts[-1] += np.outer(s, s / (s @ y))
    system, weights = np.concatenate(equations), _solved(shapes.reshape(-1, n * n).T, near.ravel())
    weights -= _solved(system[:, :-1], system @ np.append(weights, 1))
    return np.tensordot(weights, shapes, 1)


def _by_sr1(path: Path, shapes: np.ndarray) -> Matrix:
    """Where a search tries the full step first, two such steps give the correction between them."""
    n, gradients = path.problem.minimiser.size, path.gradients
    full = [
        tried[np.argmax(tried != 0)] * s for tried, s in zip(path.tried, path.steps, strict=True)
    ]
    added, rows, sides = np.zeros((n, n)), [], []
    for k, d in enumerate(full[:n]):
        if k:
            w = d + path.steps[k - 1] - full[k - 1]
            added -= np.outer(w, w / (w @ gradients[k - 1]))
        rows.append((shapes @ gradients[k]).T)
        sides.append(-d - added @ gradients[k])
    return np.tensordot(_solved(np.concatenate(rows), np.concatenate(sides)), shapes, 1)


def _refined(
    path: Path, update: Update, shapes: np.ndarray, period: int, weights: Vector
) -> Matrix | None:
    """By Gauss–Newton steps, for as long as they gain."""

    def misses(weights: Vector) -> Vector:
        h = first = np.tensordot(weights, shapes, 1)
        found = []
        for k, (s, g) in enumerate(zip(path.steps, path.gradients, strict=False), 1):
            d = h @ g
            found.append((d - s * (s @ d / (s @ s))) / (d @ d) ** 0.5)
            h = update(h, s, path.gradients[k] - g) if k % period else first
        return np.concatenate(found)

    bound = NEAR
    for _ in range(MOST_ROUNDS):
        miss = misses(weights)
        if (size := float(np.linalg.norm(miss))) <= FITS / 100 or not size < bound:
            break
        nudge, bound = 1e-5 * np.abs(weights).max(), 0.9 * size
        moves = nudge * np.eye(len(weights))
        slopes = [(misses(weights + move) - misses(weights - move)) / (2 * nudge) for move in moves]
        weights = weights - _solved(np.array(slopes).T, miss)
    return np.tensordot(weights, shapes, 1) if size <= FITS else None


def _solved(matrix: Matrix, side: Vector) -> Vector:
    if not (np.isfinite(matrix).all() and np.isfinite(side).all()):
        raise np.linalg.LinAlgError
    return np.asarray(np.linalg.lstsq(matrix, side, rcond=1e-8)[0], dtype=float)
