"""Gives a case the random numbers that its solver draws from."""

from dataclasses import replace

import numpy as np

from reference.cases import Case, RandomStream
from reference.problems.nearby import free


def with_stream(case: Case, rng: np.random.Generator) -> Case:
    """Adds the argument `rng`, with a seed that NumPy's global generator accepts too."""
    stream = RandomStream(int(free(rng).integers(2**32)))
    return replace(case, arguments={**case.arguments, "rng": stream})
