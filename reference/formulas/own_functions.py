"""An instructor's test function, and the case that it makes for a task."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from reference.cases import Callback, Case, Numbers
from reference.formulas.evaluation import Formula
from reference.formulas.parsing import MAX_VARIABLES, Node, dimension, is_free_name, parse
from reference.formulas.problems import from_start, on_interval
from reference.problems.landscapes import Coarse, coarsened
from reference.problems.rays import Ray
from reference.problems.smooth import Smooth, smooth_case
from reference.problems.unimodal import Unimodal, interval_case, with_derivative
from reference.refusal import Refusal
from reference.task import Task
from reference.text import say

KIND = "instructor's function"
SMOOTH_ORACLES = frozenset({"f", "grad", "hess", "hessvec"})
Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Domain = Literal["interval", "start"]


class OwnFunction(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    formula: str
    interval: tuple[Number, Number] | None = None
    start: Annotated[tuple[Number, ...], Field(max_length=MAX_VARIABLES)] | None = None
    parameters: Annotated[dict[str, tuple[Number, Number]], Field(max_length=10)] = {}
    """Ranges by name. A hidden case draws from them; a public one takes their midpoints."""
    eps: Annotated[float, Field(ge=1e-14, le=1e3)] | None = None
    """By default, that of the task's first public case."""
    hidden: bool = False


def domain_of(task: Task) -> Domain | None:
    """What a formula needs beside it for this task; None if one function does not make a case."""
    sample = task.public[0]
    parameters = task.signature_for(sample).parameters
    oracles = {name for name in parameters if isinstance(sample.arguments[name], Callback)}
    if type(sample.problem) is Unimodal:
        return "interval"
    descends = type(sample.problem) is Smooth and "x0" in parameters
    usable = oracles <= SMOOTH_ORACLES and (descends or type(sample.problem) is Ray)
    return "start" if usable else None


def checked_tree(task: Task, function: OwnFunction) -> Node:
    check_parameters(function)
    tree, domain = parse(function.formula, function.parameters), domain_of(task)
    if domain is None:
        raise Refusal(say("This task takes no test functions given as formulas."))
    check_place(function, domain)
    require_variables(tree, len(function.start) if function.start else 1)
    return tree


def check_parameters(function: OwnFunction) -> None:
    for name, (low, high) in function.parameters.items():
        if not is_free_name(name):
            raise Refusal(say("A parameter cannot be named {name}.", name=repr(name[:30])))
        if low > high:
            raise Refusal(say("The range of {name} ends before it starts.", name=name))


def check_place(function: OwnFunction, domain: Domain) -> None:
    if domain == "interval":
        if not function.interval or function.interval[0] >= function.interval[1] or function.start:
            raise Refusal(say("This task needs an interval [a, b] with a < b, and no start."))
    elif not function.start or function.interval:
        raise Refusal(say("This task needs a starting point, and no interval."))


def require_variables(tree: Node, wanted: int) -> None:
    if dimension(tree) != wanted:
        raise Refusal(
            say(
                "The formula's number of variables is {found}, where {wanted} is needed.",
                found=dimension(tree),
                wanted=wanted,
            )
        )


def own_case(task: Task, function: OwnFunction, rng: np.random.Generator | None = None) -> Case:
    """Arguments that do not follow from the function are those of the task's first public case."""
    values = drawn_values(function, rng)
    formula, sample = Formula(checked_tree(task, function), values), task.public[0]
    eps = function.eps or sample.arguments.get("eps", 0.0)
    if function.interval:
        case = _interval_case(task, on_interval(formula, *function.interval, eps), eps)
        if "df" in sample.arguments:
            case = _with_slopes(case, formula)
    else:
        start = np.array(function.start)
        case = _descent_case(sample, from_start(formula, start), start, eps)
        if isinstance(getattr(sample.arguments.get("f"), "function", None), Coarse):
            case = coarsened(case)
    # An instructor's L or mu is a constant of theirs, and no bound on the curvature.
    constants = {name: sample.arguments[name] for name in _constants(task)}
    arguments = {**sample.arguments, **case.arguments, **constants}
    case = replace(case, arguments=arguments, description=told(f"f = {function.formula}", values))
    if sample.expected is None or sample.expected is getattr(sample.problem, "minimiser", None):
        return case
    return replace(case, expected=_reference_answer(task, case))


def drawn_values(function: OwnFunction, rng: np.random.Generator | None) -> dict[str, float]:
    return {
        name: rng.uniform(low, high) if rng else (low + high) / 2
        for name, (low, high) in sorted(function.parameters.items())
    }


def told(formula: str, values: Mapping[str, float]) -> str:
    return ", ".join([formula, *(f"{name} = {value:g}" for name, value in values.items())])


def _constants(task: Task) -> tuple[str, ...]:
    given = task.signatures[0].parameters
    return given[given.index("eps") + 1 :] if task.authored and "eps" in given else ()


def _interval_case(task: Task, problem: Unimodal, eps: float) -> Case:
    case = interval_case(KIND, problem, eps)
    if "x2" not in task.signatures[0].parameters:
        return case
    f, a, b = problem.f, problem.a, problem.b
    inner = (a + share * (b - a) for share in (0.4, 0.6, 0.2, 0.8, 0.05, 0.95))
    middle = next((x for x in inner if f(x) < min(f(a), f(b))), None)
    if middle is None:
        raise Refusal(say("This task needs a minimum well inside the interval."))
    return replace(case, arguments={**case.arguments, "x1": a, "x2": middle, "x3": b})


def _with_slopes(case: Case, formula: Formula) -> Case:
    def df(x: float) -> float:
        return float(formula.jet(np.array([x])).gradient[0])

    if not df(case.problem.a) < 0 < df(case.problem.b):
        raise Refusal(say("This task needs a minimum well inside the interval."))
    return with_derivative(case, df)


def _descent_case(sample: Case, problem: Smooth, start: Any, eps: float) -> Case:
    if np.linalg.norm(problem.grad(start)) <= max(10 * eps, 1e-9):
        raise Refusal(say("The start is already at the minimum, to within eps."))
    if isinstance(sample.problem, Ray):
        ray = Ray(problem.f, problem.grad, start, -problem.grad(start))
        case = smooth_case(KIND, problem, start, x=ray.x, d=ray.d)
        return replace(case, problem=ray, answer=Numbers(), expected=None)
    way = np.linspace(start, problem.minimiser, 21)
    curvatures = np.linalg.eigvalsh(np.nan_to_num([problem.hess(x) for x in way]))
    bounds = {"L": float(np.abs(curvatures).max()), "mu": problem.spectrum[0]}
    return smooth_case(KIND, problem, start, "", eps=eps, H=problem.curvature, **bounds)


def _reference_answer(task: Task, case: Case) -> Any:
    """For tasks whose answer is not the minimiser; they all take a bounded number of steps."""
    given = (case.arguments[name] for name in task.signatures[0].parameters)
    with np.errstate(all="ignore"):
        return task.solver(task.function)(*(getattr(each, "function", each) for each in given))
