"""What can be read of a run whose directions depend on its earlier steps."""

from collections.abc import Iterable

import numpy as np

from reference.evidence.iterates.path import Path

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
