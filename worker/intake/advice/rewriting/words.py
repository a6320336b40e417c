"""Says what the task's functions take and give, and describes a wrapper that we cannot write."""

from collections.abc import Iterator

from reference.text import Text, say
from worker.intake.advice.changes import joined
from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.plan import Plan

_RESULTS = {
    "f": say("a number"),
    "energy": say("a number"),
    "grad": say("a NumPy array of all the partial derivatives"),
    "hess": say("the matrix of second derivatives, as a NumPy array"),
    "residual": say("a NumPy array of all the residuals, with the data already in them"),
    "jac": say("a NumPy matrix with one row of derivatives for each residual"),
    "cons": say("a NumPy array with one value for each constraint, <= 0 where it holds"),
    "cons_jac": say("a NumPy matrix with one row of derivatives for each constraint"),
}


def result_of(parameter: str | None) -> Text:
    return _RESULTS.get(parameter or "", say("a vector"))


def form(plan: Plan, name: str, parameter: str | None) -> list[Text]:
    """Of the task's function `parameter`, which the student's code calls `name`."""
    if not plan.takes_vectors or parameter not in _RESULTS:
        return []
    starts = [each.name for each in plan.inputs if each.parameter == "x0"]
    point = f"[{', '.join(starts)}]" if plan.matcher.axes else "x"
    text = say(
        "{call} takes the whole point as one list or array, and returns {result}.",
        call=f"{name}({point})"[:200],
        result=_RESULTS[parameter],
    )
    return [text]


def described(plan: Plan, header: str, callee: str, values: dict[Input, str | None]) -> Text:
    """`values` are those that are known for the method's parameters."""
    head = say(
        "At the end of {file}, write a function that calls {name} and returns only its answer, as "
        "a number or as one list or array of numbers. Its first line is: {line}",
        file=plan.routine.file,
        name=callee,
        line=header,
    )
    facts = [text for name in plan.signature.parameters for text in form(plan, name, name)]
    if plan.takes_vectors:
        start = plan.matcher.task["x0"]
        facts.append(say("{name} is a NumPy array of any length.", name=start))
    lines = [*_needs(plan, values), *facts]
    return joined([head, *(joined(["-", each], " ") for each in lines)], "\n")


def _needs(plan: Plan, values: dict[Input, str | None]) -> Iterator[Text]:
    for each, value in values.items():
        for member in each.members:
            yield _need(plan, f"{each.name}.{member.name}", member, member.given)
        if not each.members:
            yield _need(plan, each.name, each, value)
    for space, inputs in plan.outside.items():
        for each in inputs:
            name = f"self.{each.name}" if space == "self" else f"globals()[{each.name!r}]"
            yield _need(plan, name, each, each.given)


def _need(plan: Plan, name: str, each: Input, value: str | None) -> Text:
    if each.parameter and (each in plan.matcher.unsure or (plan.own_points and each.is_function)):
        return say(
            "{name} must be made from {value}, in the same form as in your own run.",
            name=name,
            value=each.parameter,
        )
    if value:
        return say("{name} must get: {value}", name=name, value=value[:200])
    return say(
        "{name} must get what it gets in your own run, with the grader's values in place of yours.",
        name=name,
    )
