"""Whether a run is long enough to have a rate."""

import numpy as np

from reference.evidence.iterates.reading import has_iterates, path_of
from reference.evidence.trial import Trial

# Four errors give three ratios, or an order.
ENOUGH_STEPS = 3
# Three steps of a search that makes two calls in each.
ENOUGH_POINTS = 6


def shows_a_rate(trial: Trial) -> bool:
    with np.errstate(all="ignore"):
        if has_iterates(trial):
            return len(path_of(trial)) >= ENOUGH_STEPS
    return len({np.asarray(call.point).tobytes() for call in trial.log.calls}) >= ENOUGH_POINTS
