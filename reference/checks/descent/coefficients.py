"""Methods with constant coefficients: they are fitted to a run's steps, and then judged."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.checks.descent.recurrence import (
    EVERY_STEP,
    FLAWED,
    measure_share,
    other_method,
    same_steps,
)
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import leapt, path_of
from reference.evidence.trial import Trial
from reference.text import Text

Terms = Callable[[Matrix, Matrix], list[Matrix]]
"""From the iterates and their gradients (all but the last), the vectors that make up each step."""
Diagnosis = Callable[[Case, Vector], tuple[str, Text] | None]
"""From the case and the coefficients, the code and text of a finding if they are wrong."""

# A run that diverges soon lies along one axis, where the terms cannot be told apart.
FITTED_STEPS = 12
# Of a run that never stopped; it would otherwise outvote all the others.
UNFINISHED_STEPS = 40


def constant(
    trials: Sequence[Trial], *, terms: Terms, diagnose: Diagnosis, advice: Text, free_steps: int = 0
) -> Verdict:
    """After the first `free_steps`, each step of a run must be the same sum of the `terms`."""
    verdict, following, fitted = Verdict(), {}, {}
    for trial in trials:
        path = path_of(trial)
        if len(path) > free_steps:
            last = None if trial.answered else UNFINISHED_STEPS
            fitted[trial], following[trial] = _fit(path, terms, slice(free_steps, last))
        elif len(path) or leapt(trial):
            following[trial] = np.zeros(1, dtype=bool)
    if not following:
        return verdict
    if measure_share(verdict, following) < EVERY_STEP:
        verdict.fault(trials, 0.0, WRONG_METHOD, other_method(following, advice))
        return verdict
    for trial, coefficients in fitted.items():
        if found := diagnose(trial.case, coefficients):
            verdict.fault(trial, 0.0 if found[0] == WRONG_METHOD else FLAWED, *found)
    return verdict


def _fit(path: Path, terms: Terms, judged: slice) -> tuple[Vector, np.ndarray]:
    steps = path.steps[judged]
    parts = np.stack(terms(path.points[:-1], path.gradients[:-1]), axis=-1)[judged]
    lengths = np.linalg.norm(steps[:FITTED_STEPS], axis=1, keepdims=True)
    rows = (parts[:FITTED_STEPS] / lengths[..., None]).reshape(-1, parts.shape[-1])
    if not np.isfinite(rows).all():
        return np.zeros(parts.shape[-1]), np.zeros(len(steps), dtype=bool)
    coefficients = np.linalg.lstsq(rows, (steps[:FITTED_STEPS] / lengths).ravel(), rcond=None)[0]
    return coefficients, same_steps(steps, parts @ coefficients)
