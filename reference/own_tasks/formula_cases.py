"""The case that an instructor's formula makes under each interface, and the same case elsewhere."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from reference.cases import Callback, Case, Numbers
from reference.formulas import systems
from reference.formulas.evaluation import Formula
from reference.formulas.own_functions import (
    KIND,
    OwnFunction,
    check_parameters,
    check_place,
    drawn_values,
    require_variables,
    told,
)
from reference.formulas.parsing import dimension, parse
from reference.formulas.problems import from_start, on_interval
from reference.interfaces import OFFERS, Interface
from reference.problems.smooth import Smooth
from reference.problems.unimodal import Unimodal, interval_case
from reference.refusal import Refusal
from reference.text import say

MAX_PARTS = 30
# Of the way from the start to the minimiser. It keeps the answer from following from the start.
JITTER = 0.1


def formula_case(
    interface: Interface, function: OwnFunction, eps: float, rng: np.random.Generator | None = None
) -> Case:
    """As it was given, or with `rng` in a place that nobody can know."""
    check_parameters(function)
    check_place(function, "interval" if interface is Interface.INTERVAL else "start")
    texts, values = _parts(interface, function.formula), drawn_values(function, rng)
    trees = [parse(text, function.parameters) for text in texts]
    require_variables(max(trees, key=dimension), len(function.start or [0]))
    formulas, eps = [Formula(tree, values) for tree in trees], function.eps or eps
    description = told(_written(interface, texts), values)
    if function.interval:
        case = interval_case(KIND, on_interval(formulas[0], *function.interval, eps), eps)
    else:
        start = np.array(function.start)
        problem = _problem(interface, formulas, start)
        names = OFFERS[interface].oracles
        oracles = {name: Callback(getattr(problem, name), start.shape) for name in names}
        given = {**oracles, "x0": start, "eps": eps}
        case = Case(KIND, given, Numbers(start.shape), problem, problem.minimiser)
    case = replace(case, description=description)
    return shifted(_jittered(case, rng), rng) if rng else case


def shifted(case: Case, rng: np.random.Generator) -> Case:
    """The function and the start, or the interval, moved alike by about the way between them."""
    problem, given = case.problem, dict(case.arguments)
    is_interval = isinstance(problem, Unimodal)
    way = problem.b - problem.a if is_interval else np.linalg.norm(given["x0"] - problem.minimiser)
    offset = way * rng.uniform(0.3, 0.7, np.shape(problem.minimiser) or None)

    def moved(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return lambda x: function(x - offset)

    parts = {each.name: getattr(problem, each.name) for each in fields(problem)}
    changes = {name: moved(part) for name, part in parts.items() if callable(part)}
    changes |= {name: parts[name] + offset for name in ("a", "b", "minimiser") if name in parts}
    for name, value in given.items():
        if isinstance(value, Callback):
            given[name] = replace(value, function=moved(value.function))
        elif name in (("a", "b") if is_interval else ("x0",)):
            given[name] = value + offset
    problem = replace(problem, **changes)
    return replace(case, arguments=given, problem=problem, expected=problem.minimiser)


def _jittered(case: Case, rng: np.random.Generator) -> Case:
    """Only towards the minimiser, so that the function is still defined and a start stays
    feasible."""
    problem, given = case.problem, case.arguments
    names = ("a", "b") if isinstance(problem, Unimodal) else ("x0",)
    place = {
        name: given[name] + rng.uniform(0, JITTER) * (problem.minimiser - given[name])
        for name in names
    }
    problem = replace(problem, **place) if isinstance(problem, Unimodal) else problem
    return replace(case, arguments={**given, **place}, problem=problem)


def _parts(interface: Interface, formula: str) -> list[str]:
    if interface in (Interface.INTERVAL, Interface.UNCONSTRAINED):
        return [formula]
    parts = [part.strip() for part in formula.split(";") if part.strip()] or [""]
    if len(parts) > MAX_PARTS:
        raise Refusal(say("One problem may have at most {count} formulas.", count=MAX_PARTS))
    if interface is Interface.CONSTRAINED and len(parts) < 2:
        raise Refusal(
            say("Write the function, then each constraint c(x) ≤ 0 as c(x), with ; between them.")
        )
    return parts


def _written(interface: Interface, texts: list[str]) -> str:
    if interface is Interface.LEAST_SQUARES:
        return f"r = ({', '.join(texts)})"
    return f"f = {texts[0]}" + (f", c = ({', '.join(texts[1:])})" if texts[1:] else "")


def _problem(interface: Interface, formulas: list[Formula], start: Any) -> Smooth:
    if interface is Interface.LEAST_SQUARES:
        return systems.least_squares(formulas, start)
    if interface is Interface.CONSTRAINED:
        return systems.restricted(formulas[0], formulas[1:], start)
    return from_start(formulas[0], start)
