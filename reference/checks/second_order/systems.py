"""Whether the steps of a run follow the solution of the method's linear system."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from operator import not_
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import ALIGNED, CONFORMING, uphill
from reference.checks.descent.neighbours import PARALLEL
from reference.checks.places import Place, rows_to, shown, told_apart
from reference.checks.second_order import old_values
from reference.checks.second_order.trial_steps import (
    PARTLY,
    Breach,
    Steps,
    in_several_runs,
    stale_detail,
    stale_text,
    tries_uphill,
)
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.models import Model, oracles_of
from reference.evidence.iterates.reading import call_at
from reference.evidence.model_steps import Proposal, Round
from reference.evidence.trial import Trial
from reference.text import Text, say

# Later on a damped method's error lies along one eigenvector, where damping turns no step.
TELLING_STEPS = 3
# A step this many times longer than its rounding keeps its direction to a tenth of `ALIGNED`.
CLEAR = 2e3
# A search that ends on this share of its longest trial has found nothing along its line.
GIVEN_UP = 1e-6
# No search stretches the full step by this factor.
LEAP = 1e3


class Step(NamedTuple):
    """A round's move, or where it has none the trial that goes most nearly the method's way."""

    tried: Proposal
    due: Model
    """The system that it should solve."""
    stale: bool
    """The matrix was due to be asked for here, and was not."""

    @property
    def cosine(self) -> float:
        return _cosine(self.tried.step, self.due.newton)

    def follows(self, eps: float) -> bool:
        """A solver by iterations may leave a residual of eps, which turns the last steps."""
        p, due = self.tried.step, self.due
        if self.stale or not (cosine := self.cosine) > 0:
            return False
        if cosine >= ALIGNED:
            return True
        left = due.matrix @ p * (due.newton @ due.newton) / (due.newton @ p) + due.gradient
        return bool(np.linalg.norm(left) <= eps)


def step_of(each: Round, due: Model | None = None) -> Step | None:
    """None where rounding hides the direction. By default the round's own system is due."""
    model = due or each.model
    clear = [p for p in each.tried if p.length > CLEAR * model.blur]
    if not clear or not np.isfinite(model.newton).all():
        return None
    tried, least = each.taken, GIVEN_UP * max(p.length for p in clear)
    if tried is None or tried.length < least:
        searched = [p for p in clear if p.length >= least]
        tried = max(searched, key=lambda p: round(_cosine(p.step, model.newton), 3))
    return Step(tried, model, due is None and not each.fresh) if tried in clear else None


def steps_of(rounds: Sequence[Round]) -> list[Step]:
    return list(filter(None, map(step_of, rounds)))


def require(
    verdict: Verdict,
    runs: Mapping[Trial, Sequence[Step]],
    name: Text,
    *,
    share: float = CONFORMING,
    rival: Callable[[], Breach | None] = lambda: None,
) -> bool:
    """Under `share` of conforming steps a run is another method. `rival` looks for one that is
    too near to be told by the angle."""
    trials, runs = list(runs), {trial: run for trial, run in runs.items() if run}
    if not runs:
        return True
    following = {t: [step.follows(t.eps) for step in run] for t, run in runs.items()}
    shares = {trial: float(np.mean(each)) for trial, each in following.items()}
    verdict.measure("direction", say("Share of steps along {name}", name=name), shares, theory=1.0)
    off = {t: list(compress(run, map(not_, following[t]))) for t, run in runs.items()}
    steps = {trial: [step.tried for step in run] for trial, run in off.items()}

    def place(trial: Trial, tried: Proposal) -> Place:
        return _place(trial, runs[trial], off[trial][0])

    def solves(trial: Trial, tried: Proposal, model: Model, step: Vector) -> bool:
        due = replace(model, matrix=next(s.due.matrix for s in off[trial] if s.tried is tried))
        return _cosine(step, due.newton) >= PARALLEL

    rising = [run[0].due.gradient @ run[0].tried.step > 0 for run in runs.values()]
    pooled = np.concatenate(list(following.values()))
    early = np.concatenate([each[:TELLING_STEPS] for each in following.values()])
    mostly = pooled.mean() >= share and early.mean() >= 1 / 2
    leaves = say(
        "{off} of {steps} steps leave {name}.",
        off=int(np.sum(~pooled)),
        steps=pooled.size,
        name=name,
    )
    if np.mean(rising) >= CONFORMING:
        moves = any(run[0].tried.taken for run in runs.values() if run[0].tried.number == 1)
        breach = Breach("uphill", uphill() if moves else tries_uphill(), steps, place)
    elif named := rival():
        breach = named
        if _depart_sooner(steps, named):
            breach = named._replace(text=_name(runs, off, name) or leaves, steps=steps, place=place)
    elif mostly and not (in_several_runs(steps) or any(map(_leaps_away, off, off.values()))):
        return True
    else:
        text = _name(runs, off, name) or leaves
        breach = Breach(DEPARTS if mostly else WRONG_METHOD, text, steps, place, PARTLY * mostly)
        if not any(each[0].stale for each in off.values() if each):
            breach = old_values.retold(breach, solves)
    breach.charge(verdict, trials)
    return False


def _depart_sooner(steps: Steps, rival: Breach) -> bool:
    """In most runs the first step that departs is not the rival's, which fits some by chance."""
    theirs = {trial: tried.number for trial, tried in rival.first.items()}
    sooner = [each[0].number < theirs.get(t, math.inf) for t, each in steps.items() if each]
    return 2 * sum(sooner) > len(sooner)


def _name(
    runs: Mapping[Trial, Sequence[Step]], off: Mapping[Trial, Sequence[Step]], name: Text
) -> Text | None:
    """What the first departures have in common, if the log shows it."""
    firsts = [(runs[trial], each[0]) for trial, each in off.items() if each]

    def usually(holds: Callable[[Sequence[Step], Step], bool]) -> bool:
        return sum(holds(*pair) for pair in firsts) >= CONFORMING * len(firsts)

    def kept(part: Callable[[Model, Model], Model]) -> bool:
        return usually(
            lambda run, step: any(
                _cosine(step.tried.step, part(old.due, step.due).newton) >= PARALLEL
                for old in run
                if old.tried.number < step.tried.number
            )
        )

    oracle = oracles_of(trial := next(iter(runs)))[1]
    if all(_leaps_away(trial, each) for trial, each in off.items() if each):
        return say("Your steps are right, and the point that you return is far from the last one.")
    if usually(lambda _, step: step.stale):
        return stale_text(trial)
    if usually(lambda _, step: _cosine(step.tried.step, -step.due.gradient) >= PARALLEL):
        return say("Your steps leave {name} for the antigradient.", name=name)
    if oracle == "hess" and kept(lambda old, new: Model(new.point, 0, old.gradient, new.matrix)):
        return say("Your steps are those that the gradient of an earlier point gives.")
    if oracle == "hess" and kept(lambda old, new: Model(new.point, 0, new.gradient, old.matrix)):
        return say("Your steps are those that the Hessian of an earlier point gives.")
    if firsts and _only_tried(firsts[0][1]):
        return say("The points that your code tries do not lie along {name}.", name=name)
    return None


def _leaps_away(trial: Trial, off: Sequence[Step]) -> bool:
    """The run's first departure is the move to its answer, and is out of all proportion."""
    return any(
        np.array_equal(step.tried.point, trial.answer)
        and not call_at(trial, trial.answer)
        and step.tried.length > LEAP * np.linalg.norm(step.due.newton)
        for step in off[:1]
    )


def _only_tried(step: Step) -> bool:
    return bool(step.tried.times) and not step.tried.taken


def _place(trial: Trial, run: Sequence[Step], step: Step) -> Place:
    own: list[Any] = [None] * step.tried.number
    due = own.copy()
    for each in run[: [s.tried for s in run].index(step.tried) + 1]:
        own[each.tried.number - 1] = each.tried.step / each.tried.length
        due[each.tried.number - 1] = each.due.newton / np.linalg.norm(each.due.newton)
    taken, right = told_apart(own[-1], due[-1])
    detail = say(
        "from {start} your step goes along {own}. The method's direction from that point is "
        "{right}, at {angle}° to it.",
        start=shown(step.tried.base),
        own=taken,
        right=right,
        angle=math.degrees(2 * math.asin(min(math.dist(own[-1], due[-1]) / 2, 1))),
    )
    if _only_tried(step):
        detail = say(
            "from {start} your code tries a point along {own}. The method's direction from there "
            "is {right}.",
            start=shown(step.tried.base),
            own=taken,
            right=right,
        )
    if step.stale and step.cosine >= ALIGNED:
        detail = stale_detail(trial, step.tried)
    rows = rows_to(step.tried.number, own, due)
    calls = call_at(trial, step.tried.point)
    return Place(trial, step.tried.number, detail, calls, say("Direction"), rows)


def _cosine(first: Vector, second: Vector) -> float:
    return float(first @ second / np.linalg.norm(first) / np.linalg.norm(second))
