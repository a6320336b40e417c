"""Whether the subgradient method's answer is an average of its iterates."""

from collections.abc import Iterator

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.nonsmooth.geometry import length
from reference.evidence.nonsmooth.subgradients import Walk, walk_of
from reference.evidence.trial import Trial, per_trial

# A last step that no call shows is guessed to five digits, which moves an average by under 1e-8.
SAME_AVERAGE = 1e-7
# An average of fewer points is little else than the last one.
FEWEST_POINTS = 4
# An unseen last step is no longer than this many times the longest of the ten before it.
LONGEST_UNSEEN = 3.0


@per_trial
def is_average(trial: Trial) -> bool:
    """Of the iterates from any one to the last or the one before it. One whose value was asked for
    may be the best of the running averages, and so end anywhere."""
    walk, answer = walk_of(trial), trial.answer
    if walk.steps < FEWEST_POINTS or not trial.answered:
        return False
    valued = any(np.array_equal(trial.log.calls[index].point, answer) for _, index in walk.asides)
    for points, slack in _endings(walk):
        offsets = points - answer
        for weights in _weightings(points, walk.slopes):
            if _fits_tail(offsets[:-1], weights[:-1]) or _fits_tail(offsets, weights, slack):
                return True
            if valued and any(_fits_head(offsets[skip:], weights[skip:]) for skip in (0, 1)):
                return True
    return False


def tail_means(points: Matrix, weights: Vector) -> Matrix:
    """Row j is the average of the last j + 1 points."""
    sums = np.cumsum((weights[:, None] * points)[::-1], axis=0)
    return np.asarray(sums / np.cumsum(weights[::-1])[:, None])


def _endings(walk: Walk) -> Iterator[tuple[Matrix, Vector | None]]:
    """The iterates with the point after the last step, and how far off that may be."""
    if len(walk.points) > len(walk.slopes):
        yield walk.points, None
    points, slope = walk.points[: len(walk.slopes)], walk.slopes[-1]
    if not (size := length(slope)):
        yield points, None
        return
    alphas, lengths = walk.alphas[: len(points) - 1], walk.lengths[: len(points) - 1]
    slack = LONGEST_UNSEEN * lengths[-10:].max() * slope / size
    for alpha in (_continued(alphas), _continued(lengths) / size):
        yield np.vstack([points, points[-1] - alpha * slope]), slack


def _continued(values: Vector) -> float:
    """By a parabola through the last three logarithms."""
    return float(values[-3] * (values[-1] / values[-2]) ** 3)


def _weightings(points: Matrix, slopes: Matrix) -> Iterator[Vector]:
    k = np.arange(len(points), dtype=float)
    yield np.ones(k.size)
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    for sizes in (lengths / np.linalg.norm(slopes[: lengths.size], axis=1), lengths):
        # A step's weight goes to the point that it leaves, or to the one that it reaches.
        yield np.append(sizes, _continued(sizes))
        yield np.append(sizes[0], sizes)
    for count in (k, k + 1, k + 2):
        yield from (count, count**2, np.sqrt(count), count * (count + 1))
    yield from (1 / np.sqrt(np.maximum(k, 1)), 1 / np.sqrt(k + 1))


def _fits_tail(offsets: Matrix, weights: Vector, slack: Vector | None = None) -> bool:
    misses = tail_means(offsets, weights)[FEWEST_POINTS - 1 :]
    if slack is not None:
        reach = weights[-1] / np.cumsum(weights[::-1])[FEWEST_POINTS - 1 :]
        misses = misses - np.outer(np.clip(misses @ slack / slack.dot(slack), -reach, reach), slack)
    return bool((np.abs(misses).max(axis=1) <= SAME_AVERAGE).any())


def _fits_head(offsets: Matrix, weights: Vector) -> bool:
    return _fits_tail(offsets[::-1], weights[::-1])
