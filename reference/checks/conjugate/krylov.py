"""Methods that only multiply by a matrix: the vectors that they multiply show the recurrence."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.checks.descent.directions import ALIGNED, CONFORMING
from reference.checks.verdict import WRONG_METHOD, Verdict, typical
from reference.evidence.trial import Trial
from reference.methods.krylov import cg_run
from reference.problems.spectra import distinct_eigenvalues
from reference.task import Mistake
from reference.text import Text, say

# Later vectors depend on the order of operations, since rounding grows along the recurrence.
COMPARED = 6
# A vector this near an iterate, as a share of the first error, is multiplied for its residual.
AT_ITERATE = 1e-3
SPARE_STEPS = 2

Vectors = Callable[[Case], Matrix]


def products(
    trials: Sequence[Trial], *, expected: Vectors, name: Text, mistakes: Sequence[Mistake]
) -> Verdict:
    """The `expected` vectors must be among those multiplied, at any length and of either sign."""
    verdict = Verdict()
    found = {trial: _found(trial, expected) for trial in trials}
    shares = {trial: float(np.mean(each)) for trial, each in found.items() if each}
    verdict.measure(
        "basis", say("Share of {name} that were multiplied", name=name), shares, theory=1.0
    )
    pooled = [hit for each in found.values() for hit in each]
    needed = CONFORMING * len(pooled)
    if sum(pooled) >= needed:
        return verdict
    for mistake in mistakes:
        if sum(sum(_found(trial, mistake.formula)) for trial in trials) >= needed:
            verdict.fault(trials, 0.0, mistake.code, mistake.text)
            return verdict
    text = say(
        "Of {name}, only {found} of the first {wanted} were passed to matvec. "
        "Look at how each new vector is made from the earlier ones.",
        name=name,
        found=sum(pooled),
        wanted=len(pooled),
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def cg_steps(trials: Sequence[Trial]) -> Verdict:
    """Conjugate gradients end in as many steps as the matrix has distinct eigenvalues."""
    verdict = Verdict()
    bounds = {trial: distinct_eigenvalues(trial.case.problem.curvature) for trial in trials}
    taken = {trial: _directions(trial) for trial in trials}
    verdict.measure(
        "steps",
        say("Steps to the minimiser"),
        taken,
        theory=typical(bounds.values()),
        reference=(_directions(trial.baseline) for trial in trials),
    )
    for trial, bound in bounds.items():
        if taken[trial] > bound + SPARE_STEPS:
            text = say(
                "{taken} steps with a matrix that has {bound} distinct eigenvalues, and so needs "
                "no more. Look at β and at the stopping test.",
                taken=taken[trial],
                bound=bound,
            )
            verdict.fault(trial, 0.0, "slow-convergence", text)
    return verdict


def _found(trial: Trial, expected: Vectors) -> list[bool]:
    """The first vector is left out: every method starts with it."""
    wanted = expected(trial.case)[1:COMPARED]
    given = trial.log.points("matvec").reshape(-1, wanted.shape[1])
    return [bool(np.any(row >= ALIGNED)) for row in np.abs(_unit(wanted) @ _unit(given).T)]


def _directions(trial: Trial) -> int:
    """How many different vectors were multiplied, not counting the iterates."""
    iterates = cg_run(trial.case).iterates
    given = np.unique(trial.log.points("matvec").reshape(-1, iterates.shape[1]), axis=0)
    gaps = np.linalg.norm(given[:, None] - iterates, axis=2).min(axis=1)
    return int(np.sum(~(gaps <= AT_ITERATE * np.linalg.norm(iterates[0] - iterates[-1]))))


def _unit(rows: Matrix) -> Matrix:
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))
