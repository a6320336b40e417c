"""Methods with constant coefficients: they are fitted to a run's steps, and then judged."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.checks.descent.departures import (
    first_departure,
    first_uphill,
    wrong_direction,
    wrong_multiplier,
    wrong_point,
)
from reference.checks.descent.directions import judged_path
from reference.checks.descent.recurrence import (
    EVERY_STEP,
    FLAWED,
    measure_share,
    other_method,
    same_steps,
)
from reference.checks.places import Place, first_place
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.path import SAME_STEP, Path, cosines
from reference.evidence.iterates.reading import leapt, meets_eps
from reference.evidence.trial import Trial
from reference.text import Text, say

Terms = Callable[[Matrix, Matrix], list[Matrix]]
"""From the iterates and their gradients (all but the last), the vectors that make up each step."""
Diagnosis = Callable[[Case, Vector], tuple[str, Text] | None]
"""From the case and the coefficients, the code and text of a finding if they are wrong."""
Coefficients = Callable[[Case], Vector]

# A run that diverges soon lies along one axis, where the terms cannot be told apart.
FITTED_STEPS = 12
# Of a run that never stopped; it would otherwise outvote all the others.
UNFINISHED_STEPS = 40
# A run with one odd step in each case keeps over this share, and returns to its formula.
MOSTLY = 0.85
# Parameters may be rounded to three digits.
ROUNDED = 0.01


def constant(
    trials: Sequence[Trial],
    *,
    terms: Terms,
    diagnose: Diagnosis,
    advice: Text,
    free_steps: int = 0,
    best: Coefficients | None = None,
    starts: Coefficients | None = None,
    rival: Callable[[Path], Text | None] | None = None,
) -> Verdict:
    """After the first `free_steps`, each step of a run must be the same sum of the `terms`.

    `best` gives the coefficients where the method fixes them; a free first step must then follow
    the first term, with one of the multipliers that `starts` gives, or else with any up to theirs.
    `rival` names another method that a run fits.
    """
    verdict, following, fitted = Verdict(), {}, {}
    paths = {trial: judged_path(trial, unfinished=UNFINISHED_STEPS) for trial in trials}
    for trial, path in paths.items():
        if len(path) > free_steps:
            fitted[trial], following[trial] = _fit(trial, path, terms, free_steps, best)
        elif (len(path) or leapt(trial)) and meets_eps(trial):
            following[trial] = np.zeros(1, dtype=bool)
    if not following:
        return verdict

    def departure(trial: Trial) -> Place | None:
        return _departure(trial, paths[trial], terms, free_steps, best)

    if (share := measure_share(verdict, following)) < EVERY_STEP:
        returns = share >= MOSTLY and all(each[-2:].any() for each in following.values())
        names = [rival(paths[trial]) for trial in fitted] if rival else []
        text = names[0] if names and all(names) else None
        place = first_place((t for t, each in following.items() if not each.all()), departure)
        code = DEPARTS if returns and not text else WRONG_METHOD
        verdict.fault(trials, 0.0, code, text or other_method(following, advice), place)
        return verdict
    for trial, coefficients in fitted.items():
        if found := diagnose(trial.case, coefficients):
            path, (code, text) = paths[trial], found
            if code == "uphill":
                place = first_uphill({trial: path})
            else:
                place = departure(trial) or wrong_multiplier(trial, path, 1, coefficients[:1])
            verdict.fault(trial, 0.0 if code == WRONG_METHOD else FLAWED, code, text, place)
    if best and free_steps and not verdict.notes:
        _require_first_step(verdict, {trial: paths[trial] for trial in fitted}, terms, best, starts)
    return verdict


def fit(path: Path, terms: Terms, judged: slice) -> tuple[Vector, np.ndarray]:
    """The coefficients of the first judged steps, and whether each judged step has them."""
    steps, parts = path.steps[judged], _parts(path, terms)[judged]
    lengths = np.linalg.norm(steps[:FITTED_STEPS], axis=1, keepdims=True)
    rows = (parts[:FITTED_STEPS] / lengths[..., None]).reshape(-1, parts.shape[-1])
    if not np.isfinite(rows).all():
        return np.zeros(parts.shape[-1]), np.zeros(len(steps), dtype=bool)
    coefficients = np.linalg.lstsq(rows, (steps[:FITTED_STEPS] / lengths).ravel(), rcond=None)[0]
    return coefficients, same_steps(steps, parts @ coefficients)


def _fit(
    trial: Trial, path: Path, terms: Terms, free_steps: int, best: Coefficients | None
) -> tuple[Vector, np.ndarray]:
    """One odd step spoils a fit, so the method's coefficients, or the first step's, are tried."""
    found = fit(path, terms, slice(free_steps, None))
    if found[1].all():
        return found
    other = best(trial.case) if best else fit(path, terms, slice(free_steps, free_steps + 1))[0]
    following = same_steps(path.steps, _parts(path, terms) @ other)[free_steps:]
    return max(found, (other, following), key=lambda each: int(each[1].sum()))


def _parts(path: Path, terms: Terms) -> np.ndarray:
    return np.stack(terms(path.points[:-1], path.gradients[:-1]), axis=-1)


def _departure(
    trial: Trial, path: Path, terms: Terms, free_steps: int, best: Coefficients | None
) -> Place | None:
    if not len(path):
        return None
    parts = _parts(path, terms)
    free = min(free_steps, len(path) - 1)
    coefficients = best(trial.case) if best else fit(path, terms, slice(free, free + 1))[0]
    predicted = parts @ coefficients
    predicted[:free] = path.steps[:free]
    if (following := same_steps(path.steps, predicted)).all():
        return None
    step = int(np.argmin(following)) + 1
    if best or parts.shape[-1] > 1:
        return wrong_point(trial, path, step, predicted)
    term = parts[..., 0]
    if not abs(cosines(path.steps, term)[step - 1]) >= 1 - SAME_STEP**2 / 2:
        return wrong_direction(trial, path, step, term)
    multipliers = np.sum(path.steps * term, axis=1) / np.sum(term * term, axis=1)
    return wrong_multiplier(trial, path, step, multipliers)


def long_enough(trials: Sequence[Trial], *, least: Callable[[Case], float]) -> Verdict:
    """For steps along the antigradient, or a part of it: a constant multiplier that is too small
    costs steps. Of other multipliers it has nothing to say."""
    verdict, short = Verdict(), {}
    for trial in trials:
        if len(path := judged_path(trial).first(FITTED_STEPS)) < 2:
            continue
        multipliers = -np.sum(path.steps**2, axis=1) / path.slopes
        usual = np.median(multipliers)
        steady = np.mean(np.abs(multipliers / usual - 1) <= ROUNDED) >= MOSTLY
        if steady and 0 < usual < (1 - ROUNDED) * least(trial.case):
            short[trial] = wrong_multiplier(trial, path, 1, multipliers)
    if 2 * len(short) > len(trials):
        text = say(
            "Your multiplier is below the range that the statement gives, which costs steps."
        )
        verdict.fault(trials, WASTEFUL, "step-too-short", text, first_place(short, short.get))
    return verdict


def _require_first_step(
    verdict: Verdict,
    paths: Mapping[Trial, Path],
    terms: Terms,
    best: Coefficients,
    starts: Coefficients | None,
) -> None:
    due, following = {}, {}
    for trial, path in paths.items():
        term = _parts(path.first(1), terms)[..., 0]
        own = np.linalg.norm(path.steps[0]) / np.linalg.norm(term)
        allowed = starts(trial.case) if starts else np.minimum(best(trial.case)[:1], own)
        due[trial] = allowed[np.argmin(np.abs(allowed - own))] * term
        following[trial] = same_steps(path.steps[:1], due[trial], ROUNDED)
    if place := first_departure(following, lambda t, step: wrong_point(t, paths[t], step, due[t])):
        text = say("Your first step is none of those that the method may start with.")
        verdict.fault(paths, FLAWED, "wrong-start", text, place)
