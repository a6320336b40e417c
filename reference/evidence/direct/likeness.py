"""Whether the points after a departure still have a method's look. It needs no state, so it tells
a slip, which goes on making such points, from a change to another method."""

from collections import Counter

import numpy as np

from reference.arrays import Matrix
from reference.evidence.direct.points import MOST_READ, points_of
from reference.evidence.trial import Trial

# Points back: a vertex seldom stays in the simplex for longer.
MEMORY = 30
IN_A_TRIANGLE = 12
# Relative, for points on one line and for equal lengths.
EXACT = 1e-6
# Of the distance to the minimiser. Shorter moves along the axes are finite differences.
LEAST_MOVE = 1e-2


def pooled(counts: list[tuple[int, int]]) -> float:
    return sum(count for count, _ in counts) / max(sum(total for _, total in counts), 1)


def _offsets(trial: Trial, start: int) -> tuple[Matrix, Matrix]:
    """The judged points from `start` on, and each less the points before it, the latest first."""
    points = points_of(trial)
    rows = np.array(points.at[: min(points.judged, start + MOST_READ)])
    numbers = np.arange(start, len(rows))[:, None]
    earlier = numbers - np.arange(1, MEMORY + 1)
    return rows[start:], rows[numbers] - rows[np.where(earlier < 0, numbers, earlier)]


def line_moves(trial: Trial, start: int) -> tuple[int, int]:
    """The points that follow a reflection on its line, in one of three fixed proportions to the
    way from the vertex, and all the points."""
    rows, offsets = _offsets(trial, start)
    last, older = offsets[:, :1], offsets[:, 2:]
    t = np.sum(older * last, axis=2) / np.sum(last * last, axis=2)
    misses = np.linalg.norm(older - t[..., None] * last, axis=2)
    lengths = np.linalg.norm(last, axis=2)
    slanted = np.sum(np.abs(last) > EXACT * lengths[..., None], axis=2) > 1
    # A line search starts from the best point, and a reflection never does.
    points = points_of(trial)
    bests = [
        points.at[int(np.argmin(points.values[: max(k - 1, 1)]))]
        for k in range(start, start + len(rows))
    ]
    from_best = np.linalg.norm(older - (rows - np.array(bests))[:, None], axis=2)
    on_line = (misses <= EXACT * lengths) & slanted & (t != 0) & (from_best > LEAST_MOVE * lengths)
    shares = [set(np.round(row[kept], 4).tolist()) for row, kept in zip(t, on_line, strict=True)]
    counts = Counter(share for each in shares for share in each)
    usual = {share for share, count in counts.most_common(3) if count > 1}
    return sum(bool(each & usual) for each in shares), len(rows)


def reflections(trial: Trial, start: int) -> tuple[int, int]:
    """In a plane, the points that make a slanted parallelogram with three recent ones, and all the
    points. More variables would take too many sums."""
    if trial.case.arguments["x0"].size != 2:
        return 0, 0
    rows, offsets = _offsets(trial, start)
    sides = offsets[:, :IN_A_TRIANGLE] @ np.array([1, 1j])
    slanted = np.minimum(np.abs(sides.real), np.abs(sides.imag)) > EXACT * np.abs(sides)
    one, other = sides[:, :, None], sides[:, None, :]
    spans = np.abs((one * other.conj()).imag) > EXACT * np.abs(one * other)
    misses = np.abs((one + other)[..., None] - sides[:, None, None, :]).min(axis=3)
    fits = spans & slanted[:, :, None] & slanted[:, None, :] & (misses <= EXACT * np.abs(one))
    return int(fits.any(axis=(1, 2)).sum()), len(rows)


def _axis_lengths(trial: Trial, offsets: Matrix) -> Matrix:
    """Zero for a move that is not along one axis."""
    moved = np.abs(offsets) > 4 * points_of(trial).same
    return np.where(moved.sum(axis=2) == 1, np.abs(offsets).max(axis=2), 0.0)


def axis_moves(trial: Trial, start: int) -> tuple[int, int]:
    """The points that are a move along an axis as long as one just before, and all the points."""
    rows, offsets = _offsets(trial, start)
    reach = 2 * rows.shape[1] + 1
    lengths = _axis_lengths(trial, offsets[:, :reach])
    distances = np.linalg.norm(rows - trial.case.problem.minimiser, axis=1)
    lengths[lengths <= LEAST_MOVE * distances[:, None]] = np.nan
    again = np.zeros(len(rows), dtype=bool)
    for back in range(1, reach + 1):
        ratios = lengths[back:, :, None] / lengths[:-back, None, :]
        again[back:] |= (np.abs(ratios - 1) <= EXACT).any(axis=(1, 2))
    return int(again.sum()), len(rows)


def moves_from_records(trial: Trial) -> tuple[int, int]:
    """The points that lie along an axis from one that was once the best, and all but the first."""
    points = points_of(trial)
    if points.judged < 2:
        return 0, 0
    rows, offsets = _offsets(trial, 1)
    values = np.array(points.values[: len(rows) + 1])
    is_record = values <= np.minimum.accumulate(values)
    earlier = np.arange(1, len(rows) + 1)[:, None] - np.arange(1, MEMORY + 1)
    beside = (_axis_lengths(trial, offsets) > 0) & is_record[np.maximum(earlier, 0)]
    return int(beside.any(axis=1).sum()), len(rows)
