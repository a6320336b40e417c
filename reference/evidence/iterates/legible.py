"""What can be read of a run whose directions depend on its earlier steps."""

from collections.abc import Iterable

import numpy as np

from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import Path
from reference.evidence.trial import Trial

# A run that never stops would otherwise outvote all the others. Honest ones take up to 40 steps.
MOST_STEPS = 60
# A shorter step has lost the digits from which the next direction is made.
SHORTEST = 1e-9
RUN_AWAY = 1e6


def legible(path: Path) -> Path:
    """Up to and including the first step that is lost in rounding or runs away."""
    path = path.first(MOST_STEPS)
    slopes = np.linalg.norm(path.gradients, axis=1)
    sound = (np.linalg.norm(path.steps, axis=1) >= SHORTEST) & (slopes[1:] <= RUN_AWAY * slopes[:1])
    return path if sound.all() else path.first(int(np.argmin(sound)) + 1)


def with_last_aim(trial: Trial, path: Path) -> Path:
    """For a run that gets stuck: its last step ends at the first point that the search tries,
    since the step that is made, if any, is too short to have a direction."""
    whole, path = path, path.first(int(np.sum(np.linalg.norm(path.steps, axis=1) >= SHORTEST)))
    calls, last = plain_log(trial).calls, path.points[-1]
    at = (k for k, c in enumerate(calls) if c.oracle == "grad" and np.array_equal(c.point, last))
    for call in calls[next(at, len(calls)) :]:
        if SHORTEST < np.linalg.norm(call.point - path.points, axis=1).min() < RUN_AWAY:
            points = np.vstack([path.points, call.point])
            return Path(path.problem, points, [*path.tried, np.empty(0)])
    return whole


def off_schedule(restarts: Iterable[int], n: int) -> list[int]:
    """Those of these steps that a restart every n steps does not account for. A counter may
    start anywhere, and be one short."""
    extra, last = [], -n
    for step in restarts:
        if step - last >= max(n - 1, 2):
            last = step
        else:
            extra.append(step)
    return extra
