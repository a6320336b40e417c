"""Ranks an upload's functions by how much each looks like the task's method."""

import ast
import re
from collections.abc import Collection
from difflib import SequenceMatcher
from itertools import permutations

from reference.task import Signature
from worker.intake.advice.fitting.lab import Lab, Routine
from worker.intake.advice.fitting.meanings import (
    FUNCTIONS,
    KINDS,
    METHODS,
    SHOWING,
    function_meaning,
    own_patterns,
    skeleton,
    spelt,
)
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.scripts import scripts
from worker.intake.advice.fitting.usage import Use

_MAX_NAMED, _MAX_STUDIED = 500, 12
_NEAR = 0.75
# A name is worth more than this, so a rival is one that its name does not rule out.
_CLOSE, _MAX_RIVALS = 3, 3
_CONTEXT_LINES = 3
_TELLTALES = {
    "golden": r"0\.618|0\.38[12]|1\.618|sqrt\(5|5 ?\*\* ?\(?(0?\.5|1 ?/ ?2)|\bphi\b",
    "dichotomy": r"\(a ?\+ ?b ?[-+]|/ ?2 ?[-+] ?(delta|eps|d\b)|[-+] ?delta",
    "fibonacci": r"(?i)fib|\bF\[",
    "newton": r"(?i)hess|inv\(|solve\(",
}


def candidates(lab: Lab, signature: Signature, taken: Collection[str]) -> list[Routine]:
    """The likeliest, and after it the others that could well be meant."""
    latest = {(each.file, each.owner, each.name): each for each in lab.routines[:_MAX_NAMED]}
    options = [
        each
        for each in latest.values()
        if each.name not in taken
        if each.name == "__call__" or not each.name.startswith("__") or _runs_when_made(each)
    ]
    glance = {each: _glance(lab, each, signature) for each in [*options, *scripts(lab)]}
    studied = sorted(glance, key=lambda each: -glance[each])[:_MAX_STUDIED]
    plans = {each: Plan(lab, each, signature) for each in studied}
    scores = {each: glance[each] + _study(plan, plans.values()) for each, plan in plans.items()}
    for inner, outer in permutations(plans.values(), 2):
        if _repeats(outer, inner):
            scores[outer.routine] = max(scores[outer.routine], scores[inner.routine] + 1)
    # Of two equal loops the later is the newer one.
    ranked = sorted(studied, key=lambda each: (-scores[each], -each.node.lineno * each.loops))
    if not ranked or scores[best := ranked[0]] <= 0:
        return []
    rivals = [
        each
        for each in ranked[1:]
        if scores[each] > max(0, scores[best] - _CLOSE) and not each.is_script
        if each not in plans[best].reached and best not in plans[each].reached
        if _works(plans[each]) or scores[each] == scores[best]
    ]
    return [best, *rivals[:_MAX_RIVALS]]


def _runs_when_made(routine: Routine) -> bool:
    return routine.is_constructor and any(isinstance(each, ast.While) for each in routine.parts)


def _works(plan: Plan) -> bool:
    return bool(FUNCTIONS & plan.matcher.used) and any(each.loops for each in plan.reached)


def _repeats(outer: Plan, inner: Plan) -> bool:
    """Whether `inner` is one pass, which `outer` repeats until the tolerance is met."""
    if inner.routine not in outer.reached[1:] or not outer.routine.loops:
        return False
    stops = any(each.given == "eps" and Use.LIMIT in each.uses for each in outer.inputs)
    return stops and "eps" not in inner.matcher.used and inner.matcher.used < outer.matcher.used


def _glance(lab: Lab, routine: Routine, signature: Signature) -> float:
    name = spelt(
        f"{routine.owner.name if routine.owning_class and routine.owner else ''} {routine.name}"[
            :160
        ]
    )
    words = signature.name.split("_")
    own = own_patterns(signature.name)
    others = [pattern for word, pattern in METHODS.items() if word not in words]
    lines = lab.sources.shown(routine.file).split("\n")
    first, last = routine.node.lineno, routine.node.end_lineno or 0
    around = "\n".join(lines[max(0, first - 1 - _CONTEXT_LINES) : first + _CONTEXT_LINES])[:1000]
    code = "\n".join(lines[first - 1 : last])[:5000]
    given, wanted = skeleton(routine.name), skeleton(signature.name)
    near = wanted in given or SequenceMatcher(None, given, wanted).ratio() >= _NEAR
    matches = sum(re.search(each, name) is not None for each in own)
    evidence = (
        (2, given == wanted),
        (4, near),
        (4 * matches / max(1, len(own)), True),
        (-3, not near and not matches and any(re.search(each, name) for each in others)),
        # Such as damped_newton beside classic_newton.
        (-0.5, any(re.search(each, name) for each in others)),
        (2, any(re.search(KINDS[word], name) for word in words if word in KINDS)),
        (1.5, any(re.search(each, spelt(around)) for each in own)),
        (1, any(re.search(each, spelt(routine.file)) for each in own)),
        (2, any(re.search(_TELLTALES[word], code) for word in words if word in _TELLTALES)),
        (3, routine.loops),
        (-4, SHOWING.search(spelt(routine.name)) is not None),
        (-1, routine.owner is not None and not routine.owning_class),
        (1, len(routine.parameters) == len(signature.parameters)),
        (-6, not routine.loops and function_meaning(routine.name) in FUNCTIONS and not near),
    )
    return sum(weight for weight, holds in evidence if holds)


def _study(plan: Plan, others: Collection[Plan]) -> float:
    routine, wanted = plan.routine, plan.signature.parameters
    asks = bool(FUNCTIONS & plan.matcher.used)
    trivial = all(isinstance(each, ast.Pass | ast.Raise | ast.Expr) for each in routine.node.body)
    does_work = any(each.loops for each in plan.reached)
    hands_over = any(each in _routines(others) and each.loops for each in plan.reached[1:])
    serves = any(routine in each.reached[1:] and each.routine.loops for each in others)
    evidence = (
        (3 * len(plan.matcher.used) / max(1, len(wanted)), True),
        (2, asks and does_work),
        # Such as fibonacci(n), which only gives the numbers.
        (
            -12,
            bool(FUNCTIONS & {*wanted}) and not asks and not trivial and _is_helper(plan, others),
        ),
        (
            -3,
            hands_over
            and not routine.parameters
            and not routine.owning_class
            and not routine.is_script,
        ),
        (-1, serves),
        (-4, bool(FUNCTIONS & {*wanted}) and not does_work and not trivial and "x" not in wanted),
    )
    return sum(weight for weight, holds in evidence if holds)


def _routines(plans: Collection[Plan]) -> list[Routine]:
    return [each.routine for each in plans]


def _is_helper(plan: Plan, others: Collection[Plan]) -> bool:
    used = any(plan.routine in each.reached[1:] for each in others)
    return used and len(plan.routine.parameters) < 3
