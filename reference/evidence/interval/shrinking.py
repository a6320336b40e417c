"""How fast the calls of a search shrink its interval."""

import math

from reference.evidence.interval.probes import bracket_lengths, new_probes
from reference.evidence.interval.replays import recognise
from reference.evidence.trial import Trial


def steps_to_eps(trial: Trial, factor: float) -> int:
    problem = trial.case.problem
    return math.ceil(math.log(trial.eps / (problem.b - problem.a)) / math.log(factor))


def shrinking_per_call(trial: Trial, method: str | None) -> float | None:
    """Over the method's own calls where it is recognised: waste is charged to evaluations."""
    if method and (replay := recognise(trial, method)):
        return float((replay.lengths[-1] / replay.lengths[0]) ** (1 / replay.calls))
    lengths = bracket_lengths(trial, new_probes(trial))
    steps = next(
        (i for i, length in enumerate(lengths) if length <= 2 * trial.eps), len(lengths) - 1
    )
    return float((lengths[steps] / lengths[0]) ** (1 / steps)) if steps > 0 and lengths[0] else None
