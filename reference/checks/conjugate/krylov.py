"""Methods that only multiply by a matrix: the vectors that they multiply show the recurrence."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.checks.conjugate.slips import Reading, Slip
from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict, typical
from reference.evidence.iterates.products import (
    Products,
    at_iterates,
    products_of,
    units,
    vectors_of,
)
from reference.evidence.trial import Trial
from reference.methods.krylov import cg_run
from reference.problems.spectra import distinct_eigenvalues
from reference.task import Mistake
from reference.text import Text, say

# A known mistake is matched on this many vectors. Rounding grows fast along a wrong recurrence.
COMPARED = 6
SPARE_STEPS = 2
# Half of the products leave a relative error of 1e-5 and more.
KNOWN_ANSWER = 1e-8
PARTLY = 0.5

Vectors = Callable[[Case], Matrix]


def products(
    trials: Sequence[Trial],
    *,
    expected: Vectors,
    name: Text,
    mistakes: Sequence[Mistake],
    slips: Sequence[Reading] = (),
) -> Verdict:
    """The `expected` vectors must be multiplied in turn, for as long as a run goes on.
    Where no mistake matches, the first of the `slips` that reads a departure names it."""
    verdict = Verdict()
    runs = {trial: products_of(trial, expected(trial.case)) for trial in trials}
    astray = {t: run for t, run in runs.items() if run.departs or _knows_the_answer(t, run)}
    due = {t: len(run.wanted) if t in astray else len(run.found) for t, run in runs.items()}
    shares = {trial: len(run.found) / due[trial] for trial, run in runs.items() if due[trial]}
    verdict.measure(
        "basis", say("Share of {name} that were multiplied", name=name), shares, theory=1.0
    )
    if not astray:
        return verdict
    place = first_place(astray, lambda trial: _departure(trial, astray[trial]))
    mostly = sum(len(run.found) for run in runs.values()) >= CONFORMING * sum(due.values())
    blamed, mark = (list(astray), PARTLY) if mostly else (list(trials), 0.0)
    if mistake := next((each for each in mistakes if _matches(astray, each)), None):
        verdict.fault(blamed, mark, mistake.code, mistake.text, place)
    elif named := _commonest(astray, slips):
        slip = named[min(named, key=lambda trial: trial.case.hidden)]
        place = first_place(named, lambda t: _departure(t, astray[t], named[t].detail))
        verdict.fault(blamed, mark, slip.code, slip.instead or slip.text, place)
    else:
        text = say("The vectors that you multiply leave {name}.", name=name)
        verdict.fault(blamed, mark, DEPARTS if mostly else WRONG_METHOD, text, place)
    return verdict


def _knows_the_answer(trial: Trial, run: Products) -> bool:
    """It is right, though the log is too short to have given it."""
    if not trial.answered or 2 * len(run.found) >= len(run.wanted):
        return False
    right = np.sort(trial.case.expected)
    return math.dist(np.sort(trial.answer), right) <= KNOWN_ANSWER * math.hypot(*right)


def _matches(astray: Mapping[Trial, Products], mistake: Mistake) -> bool:
    runs = (products_of(trial, mistake.formula(trial.case)[:COMPARED]) for trial in astray)
    return sum(run.complete for run in runs) >= CONFORMING * len(astray)


def _commonest(astray: Mapping[Trial, Products], slips: Sequence[Reading]) -> dict[Trial, Slip]:
    """The runs that show the same slip, if they are most of those that depart."""
    read = {
        trial: slip
        for trial, run in astray.items()
        if run.later and (slip := next(filter(None, (each(trial, run) for each in slips)), None))
    }
    for template, count in Counter(slip.text.template for slip in read.values()).items():
        if count >= CONFORMING * len(astray):
            return {trial: slip for trial, slip in read.items() if slip.text.template == template}
    return {}


def _departure(trial: Trial, run: Products, detail: Text | None = None) -> Place:
    step, calls = len(run.found) + 1, run.found + run.later[:1]
    own, due = vectors_of(trial)[calls], run.wanted[:step].copy()
    # Length and sign are free, so the method's vectors are shown with the student's.
    for k, vector in enumerate(own):
        if 0 < (length := np.linalg.norm(vector)) < np.inf:
            due[k] = math.copysign(length, vector @ due[k]) * units(due[k])
    if not run.later:
        detail = say(
            "the method multiplies {right}, and your code returns without doing so.",
            right=shown(due[-1]),
        )
    elif detail is None:
        taken, right = told_apart(own[-1], due[-1])
        detail = say(
            "your code multiplies {own}, where the method multiplies a vector along {right}.",
            own=taken,
            right=right,
        )
    return Place(trial, step, detail, tuple(calls[-1:]), say("Vector"), rows_to(step, own, due))


def cg_steps(trials: Sequence[Trial]) -> Verdict:
    """Conjugate gradients end in as many steps as the matrix has distinct eigenvalues."""
    verdict = Verdict()
    bounds = {trial: distinct_eigenvalues(trial.case.problem.curvature) for trial in trials}
    taken = {trial: _steps(trial) for trial in trials}
    verdict.measure(
        "steps",
        say("Steps to the minimiser"),
        taken,
        theory=typical(bounds.values()),
        reference=(_steps(trial.baseline) for trial in trials),
    )
    for trial, bound in bounds.items():
        if taken[trial] > bound + SPARE_STEPS:
            text = say(
                "{taken} steps with a matrix that has {bound} distinct eigenvalues, and so needs "
                "no more.",
                taken=taken[trial],
                bound=bound,
            )
            verdict.fault(trial, 0.0, "slow-convergence", text)
    return verdict


def _steps(trial: Trial) -> int:
    """How many different vectors were multiplied, not counting iterates or work after eps."""
    if (run := products_of(trial, cg_run(trial.case).directions)).complete:
        return len(run.found)
    return len(np.unique(vectors_of(trial)[~at_iterates(trial)], axis=0))
