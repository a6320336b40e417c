"""Names the method that a run follows in place of the one that was asked for, where it can."""

from collections.abc import Callable, Iterable

import numpy as np

from reference.evidence.iterates.hessians import newton_steps
from reference.evidence.iterates.path import Path, cosines, moved_axes
from reference.text import Text, say

# Nearly all steps must bear a name out, and to rounding, for a false one is worse than none.
PARALLEL, SHARE, FEWEST_STEPS, NAMING_STEPS = 1 - 1e-8, 0.9, 4, 12

_NEIGHBOURS: tuple[tuple[Callable[[Path], np.ndarray], Text], ...] = (
    (
        lambda path: cosines(path.steps, -path.gradients[:-1]) >= PARALLEL,
        say("Your steps follow the plain antigradient, as in gradient descent."),
    ),
    (
        lambda path: cosines(path.steps, newton_steps(path)) >= PARALLEL,
        say("Your steps follow the Newton direction, as in Newton's method."),
    ),
    (
        lambda path: moved_axes(path).sum(axis=1) == 1,
        say("Your steps each change only one coordinate, as in coordinate descent."),
    ),
)


def neighbour(paths: Iterable[Path]) -> Text | None:
    """Only for a check that has found the directions wrong: a method is its own neighbour here."""
    starts = [path.first(NAMING_STEPS) for path in paths if len(path)]
    if sum(map(len, starts)) < FEWEST_STEPS:
        return None
    for follows, text in _NEIGHBOURS:
        if np.concatenate([follows(path) for path in starts]).mean() >= SHARE:
            return text
    return None
