"""Conjugate steps: in pairs on a quadratic, and by the coefficient β on other functions."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.descent.directions import CONFORMING, require_calls
from reference.checks.gradient.steepest import LOOSE
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.reading import path_of
from reference.evidence.iterates.turns import turns_of
from reference.evidence.trial import Trial
from reference.methods.krylov import Beta
from reference.task import Mistake
from reference.text import say

# The cosine of two steps in H's inner product. Rounding gives under 1e-8, bare axes about 0.3.
CONJUGATE = 1e-4
# Powell's test after a Wolfe search can restart at two steps of three.
LEAST_CONJUGATE = 0.15
# Twice the slope that the statement lets a Wolfe search leave.
SEARCH_SLOPE = 0.2
MOST_STEPS = 25


def in_pairs(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    paths = {trial: path_of(trial) for trial in trials}
    # In the plane one step can reach the minimiser by chance, and two steps show little.
    telling = {t: path for t, path in paths.items() if path.problem.minimiser.size > 2}
    worst = {t: _worst_cosine(path) for t, path in telling.items() if len(path) > 1}
    verdict.measure("conjugacy", say("Greatest H-cosine between two steps"), worst, theory=0.0)
    full = [t for t in worst if len(paths[t]) >= paths[t].problem.minimiser.size - 1]
    conjugate = sum(worst[trial] <= CONJUGATE for trial in full)
    if conjugate >= CONFORMING * len(telling):
        if not _mostly_exact([paths[trial] for trial in full], CONJUGATE):
            text = say(
                "Your directions are conjugate, but the steps do not end at the minimum along "
                "them. Look at the sign and the denominator of α."
            )
            verdict.fault(trials, 0.0, "wrong-step", text)
    elif 2 * sum(_worst_cosine(paths[t], apart=1) <= CONJUGATE for t in full) > len(telling):
        text = say(
            "Each step is conjugate to the one before it, but not to the earlier ones. "
            "Take all of them out of a new direction."
        )
        verdict.fault(trials, 0.0, "last-direction-only", text)
    else:
        text = say(
            "Only {conjugate} of {cases} runs consist of n steps that are H-conjugate in pairs. "
            "Look at how the directions are built, and call grad at each iterate.",
            conjugate=conjugate,
            cases=len(telling),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _worst_cosine(path: Path, apart: int | None = None) -> float:
    """Over the first n steps: all pairs, or those this far apart."""
    steps = path.steps[: path.problem.minimiser.size]
    products = steps @ path.problem.curvature @ steps.T
    lengths = np.sqrt(np.diag(products))
    cosines = np.abs(products / np.outer(lengths, lengths))
    return float((np.triu(cosines, 1) if apart is None else np.diag(cosines, apart)).max())


def _mostly_exact(paths: Sequence[Path], slope: float) -> bool:
    exact = [left <= slope for path in paths for left in slopes_left(path)[:MOST_STEPS]]
    return sum(exact) >= CONFORMING * len(exact)


def by_coefficient(
    trials: Sequence[Trial],
    *,
    formulas: Mapping[str, Beta],
    forms: frozenset[str],
    mistakes: Sequence[Mistake],
) -> Verdict:
    """Each direction is −g + β·d with β by one of the `formulas`, or a restart."""
    verdict = Verdict()
    if not require_calls(verdict, trials, "grad"):
        return verdict
    paths = [path for trial in trials if len(path := path_of(trial)) > 1]
    steps = sum(min(len(path), MOST_STEPS) - 1 for path in paths)
    turns = [turn for path in paths for turn in turns_of(path, MOST_STEPS)]
    needed = max(CONFORMING * len(turns), LEAST_CONJUGATE * steps, 1)
    fits = [{form for form, beta in formulas.items() if turn.follows(beta)} for turn in turns]
    right = sum(map(bool, fits))
    label = say("Share of steps along conjugate directions")
    verdict.measure("direction", label, dict.fromkeys(trials, right / max(steps, 1)), theory=1.0)
    if right >= needed:
        _require_form(verdict, trials, fits, forms)
        if not _mostly_exact(paths, SEARCH_SLOPE):
            text = say(
                "Many of your steps end far from the minimum along their direction, so the next "
                "direction is not conjugate. Look at the line search and its tolerance."
            )
            verdict.fault(trials, LOOSE, "loose-search", text)
        return verdict
    for mistake in mistakes:
        if sum(turn.follows(mistake.formula) for turn in turns) >= needed:
            verdict.fault(trials, 0.0, mistake.code, mistake.text)
            return verdict
    text = say(
        "Only {aligned} of {steps} steps after the first follow the direction of Polak–Ribière or "
        "Fletcher–Reeves. Look at β, and at the vector that it multiplies.",
        aligned=right,
        steps=steps,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _require_form(
    verdict: Verdict, trials: Sequence[Trial], fits: Sequence[set[str]], forms: frozenset[str]
) -> None:
    """The formulas often agree, so only the steps that fit one of them decide."""
    accepted = [bool(fit & forms) for fit in fits if len(fit) == 1]
    if 2 * sum(accepted) < len(accepted):
        text = say(
            "Your β follows one of the two formulas, and this assignment asks for the other."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
