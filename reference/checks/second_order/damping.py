"""The damping λ of least-squares steps: whether there is any, and how it follows their outcome."""

from collections.abc import Mapping, Sequence
from itertools import groupby, islice, pairwise
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, shown, told_apart
from reference.checks.second_order import old_values
from reference.checks.second_order.trial_steps import (
    GOOD_GAIN,
    PARTLY,
    SLIGHTLY,
    Breach,
    at_number,
    at_point,
    in_several_runs,
    retried,
    retry_detail,
)
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.models import MISFIT, Model
from reference.evidence.model_steps import Proposal, dampings_of, proposals, scalings_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# Up to 1e-6 on the diagonal is a guard against a singular matrix, and changes no rate that shows.
GUARD = 3e-6
# The least factor that the statement allows is 2. Rounding moves λ by under `MISFIT`.
CHANGE = 1 + 10 * MISFIT
# A share of the runs. Damping from the fourth step on shows in over half of them.
DAMPED_RUNS = 0.25
# Every honest example lowers λ below its first value in over half of the runs.
NEVER_LOWER = 0.9
# The statement's range of fixed factors, and how far one that is read from two steps may be off.
FACTORS, SAME_FACTOR = (2.0, 10.0), 0.02
# A floor or a ceiling on λ changes a few of the factors. A gain ratio or a radius changes more.
FIXED = 0.9
# Nielsen's rule doubles its factor from 2 at each failure in a row, and so passes 10 at the fourth.
EARLY_FAILURES = 3
# A factor that a radius gives is never the same to this share in this many runs.
SAME_LEAP, LEAPING_RUNS = 1e-3, 3


class Damped(NamedTuple):
    tried: Proposal
    damping: float
    """0 if undamped, NaN if no λ fits."""
    scaling: Vector


Runs = Mapping[Trial, Sequence[Damped]]


def read(trials: Sequence[Trial]) -> Runs:
    """One scaling must explain a whole solution: the one that explains the most steps."""
    runs = {trial: run for trial in trials if (run := proposals(trial))}
    found = {trial: dampings_of(run) for trial, run in runs.items()}
    k = int(np.argmax(sum(np.sum(np.abs(each) > 0, axis=0) for each in found.values())))
    return {
        trial: list(map(Damped, run, found[trial][:, k].tolist(), scalings_of(run)[:, k]))
        for trial, run in runs.items()
    }


def _steps(runs: Runs) -> dict[Trial, list[Proposal]]:
    return {trial: [each.tried for each in run] for trial, run in runs.items()}


def is_present(trials: Sequence[Trial]) -> Breach | None:
    """Along an eigenvector of JᵀJ a shortened step is a damped one too, so it must also turn."""

    def turns(tried: Proposal) -> bool:
        full = tried.model.newton
        aside = tried.step - full * (tried.step @ full / (full @ full))
        return bool(np.linalg.norm(aside) > GUARD / 10 * tried.length + 100 * tried.model.blur)

    def place(trial: Trial, tried: Proposal) -> Place:
        due = tried.base + tried.model.newton
        own, right = told_apart(tried.point, due)
        detail = say(
            "the step to {own} solves (JᵀJ + λD)p = −Jᵀr with λ = {damping}. The undamped step "
            "goes to {right}.",
            own=own,
            damping=damped[trial][0].damping,
            right=right,
        )
        return at_point(trial, tried, detail, due)

    damped = {
        trial: [each for each in run if each.damping > GUARD and turns(each.tried)]
        for trial, run in read(trials).items()
    }
    steps = _steps(damped)
    if not in_several_runs(steps) or np.mean([bool(s) for s in steps.values()]) < DAMPED_RUNS:
        return None
    text = say("Your steps are damped, as in the Levenberg–Marquardt method: another method.")
    return Breach(WRONG_METHOD, text, steps, place)


def is_absent(runs: Runs) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        low, high = told_apart(tried.model.value, tried.value)
        detail = say(
            "the undamped step to {point} takes f from {low} up to {high}, and no damped one "
            "follows.",
            point=shown(tried.point),
            low=low,
            high=high,
        )
        scaling = next(each.scaling for each in runs[trial] if each.tried is tried)
        return at_point(trial, tried, detail, tried.base + _of_length(tried, scaling, 1 / 2))

    if any(each.damping != 0 for run in runs.values() for each in run):
        return None
    steps = {trial: [p for p in run if p.failed] for trial, run in _steps(runs).items()}
    text = say("None of your trial steps is damped: they are all Gauss–Newton steps.")
    return Breach(WRONG_METHOD, text, steps, place)


def does_not_fit(verdict: Verdict, runs: Runs) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        first = off[trial][0]
        due = tried.base + _of_length(tried, first.scaling)
        start, own, right = told_apart(tried.base, tried.point, due)
        detail = say(
            "from {start} your code tries {own}, which no λ gives. The damped step that is "
            "nearest in length goes to {right}.",
            start=start,
            own=own,
            right=right,
        )
        if first.damping < 0:
            detail = say(
                "from {start} your code tries {own}, which is the step for λ = {damping}.",
                start=start,
                own=own,
                damping=first.damping,
            )
        return at_point(trial, tried, detail, due)

    def solves(trial: Trial, tried: Proposal, model: Model, step: Vector) -> bool:
        scaling = next(each.scaling for each in off[trial] if each.tried is tried)
        return bool(model.dampings(step, scaling[None])[0] >= 0)

    off = {t: [each for each in run if not each.damping >= 0] for t, run in runs.items()}
    altered = {t: sum(each.damping != 0 for each in run) for t, run in runs.items()}
    shares = {trial: 1 - len(off[trial]) / count for trial, count in altered.items() if count}
    label = say("Share of altered steps that solve the damped system")
    verdict.measure("damped", label, shares, theory=1.0)
    mostly = not shares or bool(np.mean(list(shares.values())) >= CONFORMING)
    if mostly and not in_several_runs(_steps(off)):
        return None
    text = say(
        "{off} of {steps} trial points are not x + p, where x is the last accepted point and p "
        "solves (JᵀJ + λD)p = −Jᵀr there with some λ ≥ 0.",
        off=sum(map(len, off.values())),
        steps=sum(map(len, runs.values())),
    )
    if all(_is_shortened(each[0].tried) for each in off.values() if each):
        text = say(
            "Your trial steps differ from the Gauss–Newton step in length only, where damping "
            "also turns it."
        )
    breach = Breach(DEPARTS if mostly else WRONG_METHOD, text, _steps(off), place, PARTLY * mostly)
    return old_values.retold(breach, solves)


def _is_shortened(tried: Proposal) -> bool:
    full = tried.model.newton / np.linalg.norm(tried.model.newton)
    return bool(np.linalg.norm(tried.step / tried.length - full) < MISFIT**2)


def _of_length(tried: Proposal, scaling: Vector, share: float = 1.0) -> Vector:
    """The damped step whose length is nearest to this share of the tried one's."""
    roots = np.sqrt(np.maximum(scaling, np.finfo(float).tiny))
    matrix = np.nan_to_num(tried.model.matrix / roots / roots[:, None])
    curvatures, axes = np.linalg.eigh(matrix)
    shifted = np.abs(curvatures) + np.logspace(-12, 12, 2401)[:, None]
    steps = (-tried.model.gradient / roots) @ axes / shifted @ axes.T / roots
    gaps = np.abs(np.linalg.norm(steps, axis=1) - share * tried.length)
    return np.asarray(steps[np.argmin(gaps)])


def _pairs(runs: Runs) -> dict[Trial, list[tuple[Damped, Damped]]]:
    return {
        trial: [(a, b) for a, b in pairwise(run) if a.damping > 0 and b.damping > 0]
        for trial, run in runs.items()
    }


def _changing(code: str, text: Text, pairs: Mapping[Trial, list[tuple[Damped, Damped]]]) -> Breach:
    def place(trial: Trial, tried: Proposal) -> Place:
        if not pairs.get(trial):
            return at_point(trial, tried, retry_detail(tried), tried.base + tried.step / 2)
        a, b = pairs[trial][0]
        before, after = told_apart(a.tried.model.value, a.tried.value)
        detail = say(
            "a trial step with λ = {old} takes f from {before} to {after}, and the next one has "
            "λ = {new}.",
            old=a.damping,
            before=before,
            after=after,
            new=b.damping,
        )
        due = a.damping * (2 if a.tried.failed else 1 / 2)
        return at_number(trial, tried, detail, say("Damping λ"), b.damping, due)

    return Breach(code, text, {t: [b.tried for _, b in each] for t, each in pairs.items()}, place)


def is_not_raised(runs: Runs) -> Breach | None:
    failures = {t: [(a, b) for a, b in each if a.tried.failed] for t, each in _pairs(runs).items()}
    off = {
        trial: [(a, b) for a, b in each if not b.damping > CHANGE * a.damping]
        for trial, each in failures.items()
    }
    text = say("After a trial step that raises f, your next one has no greater λ.")
    breach = _changing("damping-not-raised", text, off)
    if sum(map(len, off.values())) > (1 - CONFORMING) * sum(map(len, failures.values())):
        return breach
    stuck = {trial: retried(trial) for trial in runs}
    return (
        _changing(breach.code, text, {})._replace(steps=stuck) if in_several_runs(stuck) else None
    )


def _successes(runs: Runs) -> dict[Trial, list[tuple[Damped, Damped]]]:
    def good(tried: Proposal) -> bool:
        return tried.taken and tried.gain > GOOD_GAIN * tried.model.promised(tried.step)

    return {t: [(a, b) for a, b in each if good(a.tried)] for t, each in _pairs(runs).items()}


def is_reversed(runs: Runs) -> Breach | None:
    successes = _successes(runs)
    off = {
        trial: [(a, b) for a, b in each if b.damping > CHANGE * a.damping]
        for trial, each in successes.items()
    }
    text = say("After a step that lowers f as the model promised, your next one has a greater λ.")
    breach = _changing("damping-reversed", text, off)
    usual = sum(map(len, off.values())) > CONFORMING * sum(map(len, successes.values()))
    return breach if usual and in_several_runs(breach.steps) else None


def never_falls(runs: Runs) -> Breach | None:
    """Below its first value. It takes no mark, since the rate pays for it."""
    successes = {trial: each for trial, each in _successes(runs).items() if len(each) > 1}
    off = {
        trial: [(a, b) for a, b in each if b.damping * CHANGE > a.damping]
        for trial, each in successes.items()
        if (first := runs[trial][0].damping) > GUARD
        and not any(0 < each.damping * CHANGE < first for each in runs[trial])
    }
    text = say(
        "The λ in your steps never falls below its first value, so the convergence is linear."
    )
    breach = _changing("damping-not-lowered", text, off)._replace(mark=1.0)
    usual = len(breach.first) >= NEVER_LOWER * len(successes)
    return breach if usual and in_several_runs(breach.steps) else None


def out_of_range(runs: Runs) -> Breach | None:
    """Where λ has one factor for failures and one for successes."""
    pairs, found = _pairs(runs), None
    for failed in (False, True):
        factors = {
            b.tried: (b.damping / a.damping) ** (1 if failed else -1)
            for each in pairs.values()
            for a, b in each
            if a.tried.taken is not failed
        }
        usual = float(np.median(list(factors.values()))) if factors else np.nan
        same = {p for p, factor in factors.items() if abs(factor / usual - 1) <= SAME_FACTOR}
        if not same or len(same) < FIXED * len(factors):
            return None
        if not FACTORS[0] * (1 - SAME_FACTOR) <= usual <= FACTORS[1] * (1 + SAME_FACTOR):
            text = say(
                "Your λ changes by a fixed factor of {factor}. The task allows {least} to {most}.",
                factor=usual,
                least=FACTORS[0],
                most=FACTORS[1],
            )
            off = {t: [(a, b) for a, b in each if b.tried in same] for t, each in pairs.items()}
            found = _changing(DEPARTS, text, off)._replace(mark=SLIGHTLY)
    return found if found and in_several_runs(found.steps) else None


def leaps(runs: Runs) -> Breach | None:
    """One and the same factor over the range, where the others vary and so hide it."""
    early: dict[Trial, list[tuple[Damped, Damped]]] = {}
    for trial, run in runs.items():
        for _, tried in groupby(run, key=lambda each: each.tried.number):
            early.setdefault(trial, []).extend(
                (a, b)
                for a, b in islice(pairwise(tried), EARLY_FAILURES)
                if b.damping > FACTORS[1] * (1 + SAME_FACTOR) * a.damping > 0
            )
    for factor in [b.damping / a.damping for each in early.values() for a, b in each]:
        same = {
            trial: [(a, b) for a, b in each if abs(b.damping / a.damping / factor - 1) < SAME_LEAP]
            for trial, each in early.items()
        }
        if sum(map(bool, same.values())) >= LEAPING_RUNS:
            text = say(
                "After some refused steps your λ grows by a factor of {factor}. The task allows "
                "{least} to {most}.",
                factor=factor,
                least=FACTORS[0],
                most=FACTORS[1],
            )
            return _changing(DEPARTS, text, same)._replace(mark=SLIGHTLY)
    return None
