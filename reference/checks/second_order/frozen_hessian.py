"""Newton's method with one Hessian for every s steps."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from reference.checks.descent import cost
from reference.checks.descent.directions import CONFORMING
from reference.checks.descent.rate import STEP_ADVICE, superlinear
from reference.checks.places import Place, first_place, rows_to, shown
from reference.checks.second_order import lengths, systems
from reference.checks.second_order.effort import require_work
from reference.checks.second_order.searches import points, rules
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.models import model_at
from reference.evidence.iterates.reading import call_at
from reference.evidence.model_steps import rounds_of
from reference.evidence.stray_calls import second_hessian_alone
from reference.evidence.trial import Trial
from reference.text import say

# Shorter steps can be collinear to rounding, and then look like one line search.
COUNTABLE = 1e-6


def iterations(trials: Sequence[Trial], *, spare: int) -> Verdict:
    return cost.iterations(trials, factor=1.0, spare=spare)


def rate(trials: Sequence[Trial]) -> Verdict:
    return lengths.slowness(superlinear(trials, advice=STEP_ADVICE), trials, _steps)


def steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_work(verdict, trials, "hess") and not _freezes_the_gradient(verdict, trials):
        runs = {trial: _steps(trial) for trial in trials}
        if systems.require(verdict, runs, say("the direction from the latest Hessian")):
            _keep_the_period(verdict, trials)
            lengths.judge_search(verdict, trials, _steps)
    return points.come_first(verdict, trials)


def _steps(trial: Trial) -> list[systems.Step]:
    found, latest = [], None
    for each in rounds_of(trial):
        latest = each.model.point if each.fresh or latest is None else latest
        found.append(systems.step_of(each, model_at(trial, each.model.point, latest)))
    return list(filter(None, found))


def _freezes_the_gradient(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    """With no call between them, s equal steps read as one that is s times too long."""

    def long_step(trial: Trial) -> Place | None:
        s = trial.case.arguments["s"]
        for step in _steps(trial)[:1]:
            if step.follows(trial.eps) and abs(lengths.multiple(step) - s) < rules.FULL:
                return lengths.beside_full(trial, step)
        return None

    def unsloped(trial: Trial) -> Place | None:
        call = second_hessian_alone(trial)
        return None if call is None else points.no_gradient_at(trial, call)

    frozen = [trial for trial in trials if long_step(trial) or unsloped(trial)]
    if len(frozen) < CONFORMING * len(trials):
        return False
    if place := first_place(frozen, long_step):
        text = say(
            "Your first move is s times the full step, with no call to grad on the way. The method "
            "makes s steps with one Hessian, and each has its own gradient."
        )
    else:
        place = first_place(frozen, unsloped)
        text = say("You ask for the next Hessian at a point where you ask for no gradient.")
    verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    return True


def _asked(trial: Trial) -> list[bool]:
    """For each step that can be counted, whether it begins with a new Hessian."""
    rounds = rounds_of(trial)
    end = sum(bool(each.taken and each.taken.length > COUNTABLE) for each in rounds)
    return [each.fresh for each in rounds[: end + 1]]


def _rounds(trial: Trial) -> list[int]:
    """Steps served by each Hessian. The last one counts only if it has outlived its round."""
    asked = _asked(trial)
    fresh = np.flatnonzero(asked).tolist()
    rounds = [b - a for a, b in pairwise(fresh)]
    if fresh and len(asked) - 1 - fresh[-1] > trial.case.arguments["s"]:
        rounds.append(len(asked) - 1 - fresh[-1])
    return rounds


def _keep_the_period(verdict: Verdict, trials: Sequence[Trial]) -> None:
    rounds = {trial: each for trial in trials if (each := _rounds(trial))}
    periods = {trial: median(each) / trial.case.arguments["s"] for trial, each in rounds.items()}
    verdict.measure("period", say("Steps for each Hessian, in units of s"), periods, theory=1.0)
    kept = {t: [steps == t.case.arguments["s"] for steps in each] for t, each in rounds.items()}
    broken = [trial for trial, each in kept.items() if not all(each)]
    if len(broken) <= (1 - CONFORMING) * len(kept):
        return
    code = WRONG_METHOD
    if all(set(each) == {1} for each in rounds.values()):
        text = say("You ask for the Hessian at every step, which is Newton's own method.")
    elif all(len({x.tobytes() for x in t.log.points("hess")}) == 1 for t in rounds):
        text = say("You ask for the Hessian at one point only. The method renews it every s steps.")
    else:
        pooled = [ok for each in kept.values() for ok in each]
        code = "wrong-period"
        text = say(
            "Only {kept} of {rounds} Hessians served exactly s steps.",
            kept=sum(pooled),
            rounds=len(pooled),
        )
    verdict.fault(trials, 0.0, code, text, first_place(broken, _out_of_turn))


def _out_of_turn(trial: Trial) -> Place | None:
    s, asked = trial.case.arguments["s"], _asked(trial)
    k = next((k for k, fresh in enumerate(asked) if fresh != (k % s == 0)), None)
    if k is None:
        return None
    iterates = [each.model.point for each in rounds_of(trial)]
    if asked[k]:
        detail = say(
            "with s = {s} this step keeps the Hessian. Your code asks for a new one at {point}.",
            s=s,
            point=shown(iterates[k]),
        )
    else:
        detail = say(
            "with s = {s} this step takes a new Hessian at {point}. Your code asks for none there.",
            s=s,
            point=shown(iterates[k]),
        )
    own = [x if fresh else None for x, fresh in zip(iterates, asked, strict=False)]
    due = [None if j % s else x for j, x in enumerate(iterates)]
    there = [
        index
        for index, call in enumerate(trial.log.calls)
        if call.oracle == "hess" and np.array_equal(call.point, iterates[k])
    ]
    calls = tuple(there[:1]) or call_at(trial, iterates[k])
    return Place(
        trial, k + 1, detail, calls, say("Point of a new Hessian"), rows_to(k + 1, own, due)
    )
