"""The `Task` that a definition stands for. Nothing here runs the instructor's solver."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.checks import check
from reference.checks.matched import accuracy, course, pace, sequence
from reference.customisation import MAX_WALL_SECONDS, about_function
from reference.interfaces import OFFERS, Interface, ProblemFamily
from reference.limits import Limits
from reference.own_tasks.definition import TaskDefinition
from reference.own_tasks.formula_cases import formula_case
from reference.own_tasks.signature import oracles_of, signature_of
from reference.problems.nearby import steady
from reference.refusal import Refusal
from reference.task import Authored, Task
from reference.text import Text, say
from reference.theory import Matched, Measure

LEAST_HIDDEN = 10
MEASURE_NAMES = {
    Measure.DISTANCE: say("the distance to the minimiser"),
    Measure.GRADIENT: say("the length of the gradient"),
    Measure.VALUE: say("the gap between f and its minimum"),
}
NO_METHOD_MARK = say(
    "There is no mark for the method in this task: the grader does not check which method your "
    "code follows. It compares your accuracy, calls and convergence with the instructor's solver."
)
_SAME_CALLS = say(
    "The method is marked by your calls: they must visit the points that the statement fixes. "
    "Repeated calls, their order within a step and rounding do not count against it."
)


def measures_of(interface: Interface) -> tuple[Measure, ...]:
    """At an end of an interval, or on a constraint, the gradient does not vanish."""
    is_free = interface in (Interface.UNCONSTRAINED, Interface.LEAST_SQUARES)
    return tuple(each for each in Measure if is_free or each is not Measure.GRADIENT)


def build_task(slug: str, definition: TaskDefinition) -> Task:
    """Raises `Refusal`, with the definition's field that is at fault."""
    signature = signature_of(definition)
    if definition.eps_means not in measures_of(definition.interface):
        text = say("Under this interface the gradient need not vanish at the minimiser.")
        raise Refusal(text, "eps_means")
    statements = {str(code): text for code, text in definition.statements.items() if text.strip()}
    if not statements:
        raise Refusal(say("Write the statement in at least one language."), "statements")
    public, hidden = _cases(definition)
    criteria = {
        "accuracy": (check(accuracy.within_reach),),
        "evaluations": (check(pace.calls),),
        "convergence": (check(pace.steps),),
    }
    if definition.require_calls:
        criteria["method"] = (check(sequence.same_points),)
    theory = Matched(
        measure=definition.eps_means,
        margin=definition.margin,
        same_calls=definition.require_calls,
        diagnose=course.diagnose,
    )
    authored = Authored(
        slug,
        (signature,),
        statements,
        solver=(definition.solver.name, definition.solver.content),
        rules=tuple(_rules(definition, signature.parameters)),
        remarks=() if definition.require_calls else (NO_METHOD_MARK,),
    )
    return Task(
        package="",
        title=definition.title,
        position=0,
        public=public,
        hidden=hidden,
        criteria=criteria,
        limits=_limits(definition.calls),
        theory=theory,
        authored=authored,
    )


def _cases(definition: TaskDefinition) -> tuple[tuple[Case, ...], tuple[Family, ...]]:
    families, eps = _families(definition), definition.eps
    count = math.ceil(LEAST_HIDDEN / max(len(families) + len(definition.formulas), 1))
    public = [case for family in families for case in family.public(eps)]
    hidden = [*steady(each for family in families for each in family.hidden(count, eps))]
    for number, function in enumerate(definition.formulas, start=1):
        make = partial(formula_case, definition.interface, function, eps)
        try:
            as_given = make()
        except Refusal as refusal:
            raise Refusal(about_function(number, refusal).text, "formulas") from None
        public += [] if function.hidden else [as_given]
        hidden.append(Family(make, count))
    if not public:
        text = say("Choose a family of problems, or give a formula that is not hidden.")
        raise Refusal(text, "families")
    return (
        tuple(_with_parameters(definition, case, None) for case in public),
        tuple(replace(each, draw=partial(_drawn, definition, each.draw)) for each in hidden),
    )


def _families(definition: TaskDefinition) -> list[ProblemFamily]:
    known = OFFERS[definition.interface].families
    if unknown := sorted(set(definition.families) - set(known)):
        text = say(
            "This interface has no {name}; it has: {known}.",
            name=ascii(unknown[0]),
            known=", ".join(known),
        )
        raise Refusal(text, "families")
    return [family for name, family in known.items() if name in definition.families]


def _drawn(
    definition: TaskDefinition,
    draw: Callable[[np.random.Generator], Case],
    rng: np.random.Generator,
) -> Case:
    return _with_parameters(definition, draw(rng), rng)


def _with_parameters(
    definition: TaskDefinition, case: Case, rng: np.random.Generator | None
) -> Case:
    """A public case takes the middle of each range."""
    values = {}
    for each in definition.parameters:
        name, (low, high) = each.name, each.ends
        if isinstance(low, int) and isinstance(high, int):
            middle: float = (low + high) // 2
            values[name] = int(rng.integers(low, high, endpoint=True)) if rng else middle
        else:
            values[name] = float(rng.uniform(low, high)) if rng and low < high else (low + high) / 2
    return replace(case, arguments={**case.arguments, **values})


def _limits(calls: int) -> Limits:
    usual = Limits()
    growth = max(calls / usual.calls, 1)
    return Limits(
        calls=calls,
        cpu_seconds=math.ceil(growth * usual.cpu_seconds),
        wall_seconds=min(math.ceil(growth * usual.wall_seconds), MAX_WALL_SECONDS),
        output_bytes=round(growth * usual.output_bytes),
    )


def _rules(definition: TaskDefinition, parameters: tuple[str, ...]) -> Iterator[Text]:
    line = f"{definition.function}({', '.join(parameters)})"
    yield say("Write {function}, which returns the minimiser.", function=line)
    measure = MEASURE_NAMES[definition.eps_means]
    yield say("At the answer, {measure} must be within eps.", measure=measure)
    if definition.interface is Interface.CONSTRAINED:
        yield say("A point is feasible where cons(x) ≤ 0. No constraint may be broken by more.")
    on_interval = definition.interface is Interface.INTERVAL
    if not accuracy.can_be_tested(definition.eps_means, oracles_of(definition), on_interval):
        yield say(
            "Your code cannot test this exactly, so up to {times} times eps is accepted.",
            times=accuracy.UNTESTABLE,
        )
    yield say(
        "You may take up to {times} times the steps and calls of the instructor's solver.",
        times=definition.margin,
    )
    yield _SAME_CALLS if definition.require_calls else NO_METHOD_MARK
