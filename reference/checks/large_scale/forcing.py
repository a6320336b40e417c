"""How far truncated Newton takes its solves: the rate that they buy, and the products they cost."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.descent import rate
from reference.checks.large_scale import solve_places
from reference.checks.places import Place, first_place
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import first_repeat
from reference.checks.whole_runs import several
from reference.evidence.iterates.reading import meets_eps
from reference.evidence.large_scale.solves import Solve, solves_of
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.text import Text, say

# Over the last steps η = √‖g‖ leaves 0.03 of the error, η = 1/k 0.08, Nash and Sofer's test of
# the model 0.18, and η = 0.5 about 0.4. The residuals of their solves are much the same.
SLOWEST = 0.27
# A constant η of 0.1 gains digits as fast as 1/k does at these tolerances.
LEAST_CONSTANT = 0.15
# A larger constant costs under half of the criterion while the runs are still fast.
LINEAR = 0.6
# The mark fades to 0 between these constants: near 0.5 the seed decides whether runs are slow.
FADING = (0.2, 0.45)
# Solves that one constant fits by chance are far fewer.
FEWEST_SOLVES = 20
# A gradient this short asks for a tight solve under any forcing term that goes to zero.
LATE = 1e-2
# Of the gradient. Late solves leave less under Nash and Sofer's test, or after five products.
UNSOLVED = 0.7
# A warm start from −g takes three times the reference's products, and a fresh residual doubles any.
PRODUCTS_FACTOR, PRODUCTS_SPARE = 5, 30
# Asking twice in each turn of the loop repeats half of the products.
REPEATED_SHARE = 0.35

Runs = Mapping[Trial, list[Solve]]
Found = tuple[str, Text, Place | None]


def superlinear(trials: Sequence[Trial]) -> Verdict:
    advice = say("That rate needs both solves that grow tighter and steps that are full or exact.")
    verdict = rate.superlinear(trials, advice=advice, slowest=SLOWEST)
    runs = {t: solves_of(t) for t in trials if all(each.follows for each in solves_of(t))}
    if constant := _constant(runs):
        eta, text, place = constant
        mark = 0.0 if verdict.notes else float(np.interp(eta, FADING, (LINEAR, 0.0)))
        verdict.fault(trials, mark, "constant-forcing", text, place)
    elif verdict.notes and (found := _loose(runs)):
        verdict.fault(trials, 0.0, *found)
    elif not verdict.notes and (found := _broken_off(runs)):
        verdict.fault(trials, LINEAR, *found)
    return verdict


def explain_loose_solves(verdict: Verdict, runs: Runs) -> None:
    """For runs that give no answer, whose rate is not judged."""
    failed = {trial: solves for trial, solves in runs.items() if not trial.answered}
    if found := _loose(failed):
        verdict.fault(failed, 1.0, *found)


def _constant(runs: Runs) -> tuple[float, Text, Place] | None:
    """The rate depends on the last solves only, so a floor under η is as bad as a constant."""
    if not (place := _late_place(runs, LEAST_CONSTANT)):
        return None
    if eta := _threshold(runs, math.inf):
        text = say(
            "Every solve stops at the first residual under about {eta} of the gradient, however "
            "short that is. With a constant forcing term the convergence is linear.",
            eta=eta,
        )
    elif eta := _threshold(runs, LATE):
        text = say(
            "Near the minimum your solves end with a residual of up to {eta} of the gradient, "
            "however short that is. The method's solve ends only at pᵀHp ≤ 0, or under a forcing "
            "term that goes to zero.",
            eta=eta,
        )
    else:
        return None
    return eta, text, place


def _threshold(runs: Runs, longest: float) -> float | None:
    """The one loose η at which the solves stop whose gradients are at most `longest`. Any solve
    may stop at a residual within eps."""
    read = [
        (solve, solve.share * length > trial.eps)
        for trial, solves in runs.items()
        for solve in solves
        if (length := np.linalg.norm(solve.gradient)) <= longest and not math.isnan(solve.refused)
    ]
    if len(read) < FEWEST_SOLVES:
        return None
    least = max((solve.share for solve, matters in read if matters), default=0.0)
    most = min(solve.refused for solve, _ in read)
    return least if LEAST_CONSTANT < least <= most else None


def _loose(runs: Runs) -> Found | None:
    shares = [s.share for solves in runs.values() for s in solves if _is_late(s) and s.share >= 0]
    if len(shares) < FEWEST_SOLVES or np.median(shares) <= SLOWEST:
        return None
    text = say(
        "Near the minimum your solves still leave about {share} of the gradient as their "
        "residual. The method's solve ends only at pᵀHp ≤ 0, or under a forcing term that goes to "
        "zero.",
        share=float(np.median(shares)),
    )
    return "loose-solve", text, _late_place(runs, SLOWEST)


def _broken_off(runs: Runs) -> Found | None:
    """No forcing term ends a solve at a longer residual than one at which it went on."""

    def find(trial: Trial) -> Place | None:
        ended = (
            each
            for each in runs[trial]
            if _is_late(each)
            and each.share > each.refused
            and each.share > max(UNSOLVED, trial.eps / float(np.linalg.norm(each.gradient)))
        )
        return next((solve_places.residual(trial, solve) for solve in ended), None)

    if not several(showing := list(filter(find, runs)), runs):
        return None
    text = say(
        "Near the minimum some of your solves end with a long residual, after going on from a "
        "shorter one, although pᵀHp is positive. No forcing term ends a solve there."
    )
    return "loose-solve", text, first_place(showing, find)


def _is_late(solve: Solve) -> bool:
    return bool(np.linalg.norm(solve.gradient) <= LATE)


def _late_place(runs: Runs, above: float) -> Place | None:
    def find(trial: Trial) -> Place | None:
        loose = (each for each in runs[trial] if _is_late(each) and each.share > above)
        return next((solve_places.residual(trial, solve) for solve in loose), None)

    return first_place(runs, find)


def products(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    spent = {trial: len(trial.log.to("hessvec")) for trial in trials}
    usual = {trial: len(trial.baseline.log.to("hessvec")) for trial in trials}
    for trial in trials:
        if spent[trial] > (allowed := PRODUCTS_FACTOR * usual[trial] + PRODUCTS_SPARE):
            text = say(
                "One case took {taken} products; the reference takes {usual}, and the allowance "
                "is {allowed}.",
                taken=spent[trial],
                usual=usual[trial],
                allowed=allowed,
            )
            longest = max(solves_of(trial), key=lambda solve: len(solve.calls), default=None)
            place = solve_places.residual(trial, longest) if longest else None
            mark = by_excess(spent[trial], allowed)
            verdict.fault(trial, mark, "too-many-evaluations", text, place, Rank.COURSE)
    repeats = sum(len(repeated_calls(trial, "hessvec")) for trial in trials if meets_eps(trial))
    if repeats > REPEATED_SHARE * sum(spent.values()):
        text = say(
            "{repeats} of {calls} calls to hessvec ask for a product that your code already has.",
            repeats=repeats,
            calls=sum(spent.values()),
        )
        verdict.fault(
            trials, WASTEFUL, "repeated-evaluations", text, first_repeat(trials, "hessvec")
        )
    label = say("Calls to {oracle}", oracle="hessvec")
    verdict.measure("calls-hessvec", label, spent, reference=usual.values())
    return verdict
