"""Coordinate descent: one coordinate a step, by a constant step or to the minimum on its axis."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.descent.steepest import EXACT_SLOPE, LOOSE
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import SAME_STEP, SHORTEST_STEP, Path, slopes_left
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.text import say

# Honest runs move one coordinate in every step; a gradient method does so in none.
SINGLE_SHARE = 0.95
# A constant step is the same every time, while step splitting can end at one multiplier in over
# 0.7 of its steps. A search is inexact where the derivative is already small.
FORM_SHARE = {"constant": 0.97, "gauss-seidel": CONFORMING}
# Enough sweeps to tell a rule by; a run that never stops would outvote the others.
JUDGED_STEPS = 80


def single_steps(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    verdict = Verdict()
    paths = {
        trial: Path(path.problem, path.points[: JUDGED_STEPS + 1], [])
        for trial in trials
        if len(path := path_of(trial))
    }
    if not paths:
        return verdict
    single = {t: np.sum(np.abs(p.steps) > SHORTEST_STEP, axis=1) == 1 for t, p in paths.items()}
    shares = {trial: float(each.mean()) for trial, each in single.items()}
    verdict.measure("single", say("Share of steps that change one coordinate"), shares, theory=1.0)
    pooled = np.concatenate(list(single.values()))
    if pooled.mean() >= SINGLE_SHARE:
        _require_form(verdict, trials, list(paths.values()), forms)
        return verdict
    text = say(
        "Only {single} of {steps} steps change one coordinate alone. "
        "Take each partial derivative at the point that holds all earlier changes.",
        single=int(pooled.sum()),
        steps=pooled.size,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _require_form(
    verdict: Verdict, trials: Sequence[Trial], paths: list[Path], forms: frozenset[str]
) -> None:
    multipliers = [_multipliers(path) for path in paths]
    fits = {
        "constant": np.concatenate([_constant(each) for each in multipliers]),
        "gauss-seidel": np.concatenate([slopes_left(path) <= EXACT_SLOPE for path in paths]),
    }
    shown = {form for form, each in fits.items() if each.mean() >= FORM_SHARE[form]}
    if np.mean(np.concatenate(multipliers) < 0) >= CONFORMING:
        text = say("Your steps go uphill, along the partial derivative. Check their sign.")
        verdict.fault(trials, 0.0, "uphill", text)
    elif not shown:
        text = say(
            "Of {steps} steps, {constant} use one constant multiplier and {exact} end at the "
            "minimum along their axis. Keep to one form; in a search, look at its interval and "
            "its tolerance.",
            steps=fits["constant"].size,
            constant=int(fits["constant"].sum()),
            exact=int(fits["gauss-seidel"].sum()),
        )
        verdict.fault(trials, LOOSE, "loose-search", text)
    elif not shown & forms:
        text = (
            say("Your step is constant, and this assignment asks for the Gauss–Seidel step.")
            if "constant" in shown
            else say("You minimise along each axis, and this assignment asks for a constant step.")
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)


def _multipliers(path: Path) -> Vector:
    """The α of each step, for the coordinate that it moves."""
    moved = np.arange(len(path)), np.abs(path.steps).argmax(axis=1)
    return np.asarray(-path.steps[moved] / path.gradients[moved])


def _constant(multipliers: Vector) -> np.ndarray:
    usual = np.median(multipliers[np.isfinite(multipliers)])
    return np.asarray(np.abs(multipliers - usual) <= SAME_STEP * usual)
