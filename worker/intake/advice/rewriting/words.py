"""Says what the task's function takes and gives, for writing or correcting a wrapper."""

import re
from collections.abc import Iterator

from reference.task import Signature
from reference.text import Text, say
from worker.intake.advice.changes import joined, listed
from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.roles import Roles
from worker.intake.program import Change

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


_PARAMETERS = {
    "f": say("the function to minimise"),
    "grad": say("the function that gives the gradient"),
    "hess": say("the function that gives the Hessian"),
    "hessvec": say("the function of a point and a vector that gives the Hessian times the vector"),
    "residual": say("the function that gives all the residuals"),
    "jac": say("the function that gives their Jacobian"),
    "x0": say("the starting point, a NumPy array of any length"),
    "eps": say("the tolerance of the stopping test"),
    "alpha0": say("the first step to try"),
    "beta": say("the factor that shortens a step"),
    "c1": say("the constant of sufficient decrease"),
    "steps": say("the number of steps to make"),
}
_ON_INTERVAL = {
    **dict.fromkeys(("a", "x1"), say("the left end of the interval")),
    **dict.fromkeys(("b", "x3"), say("the right end of the interval")),
    "x2": say("a point between the ends"),
    "n": say("the number of cells in one grid"),
}


def _meaning(signature: Signature, parameter: str) -> Text:
    known = _PARAMETERS | (_ON_INTERVAL if Roles(signature, ()).on_interval else {})
    return known.get(parameter, say("described in the statement"))


def _passed(signature: Signature, parameter: str) -> Text:
    return say("{name} is {meaning}.", name=parameter, meaning=_meaning(signature, parameter))


def _returned(signature: Signature) -> Text:
    roles = Roles(signature, ())
    if not (roles.on_interval or "x0" in signature.parameters) or "states" in signature.summary:
        return say("{name} must return only what the statement asks for.", name=signature.name)
    return say(
        "{name} must return the minimiser x as {form}, alone or first in a tuple: not the value "
        "of the function, a count, a table or the history.",
        name=signature.name,
        form=say("one number") if roles.on_interval else say("one list or array"),
    )


def _bulleted(head: Text, lines: list[Text]) -> Text:
    return joined([head, *(joined(["-", each], " ") for each in lines)], "\n")


def outline(signature: Signature) -> list[Change]:
    """For an upload in which nothing looks like the method."""
    if not {*signature.parameters} & _RESULTS.keys():
        return []
    head = say(
        "Put your method in a function with this first line, or call it from one: {line}",
        line=f"def {signature.name}({', '.join(signature.parameters)}):",
    )
    lines = [_passed(signature, each) for each in signature.parameters]
    return [Change(_bulleted(head, [*lines, _returned(signature)]))]


def checklist(plan: Plan, values: dict[Input, str | None]) -> Text:
    """Reading cannot tell when it has misread, so every wrapper comes with this."""
    signature, lines = plan.signature, []
    outside = {each: each.given for inputs in plan.outside.values() for each in inputs}
    given = {each: value or "" for each, value in (values | outside).items()}
    for parameter in signature.parameters:
        takers = [
            each.name
            for each, value in given.items()
            if re.search(rf"\b{parameter}\b", value)
            if each.parameter in (None, parameter)
        ]
        direct = [each.name for each in given if each.parameter == parameter]
        where = say("It is not passed on: pass it if your method has its own.")
        if takers:
            where = say("It goes to your {names}.", names=listed(direct or takers))
        lines.append(joined([_passed(signature, parameter), where], " "))
    for each, value in given.items():
        if each in plan.matcher.zeroed:
            text = say(
                "Your {name} gets 0 on purpose: this task takes any step that lowers f, and a "
                "stricter test would be another method.",
                name=each.name,
            )
            lines.append(text)
        elif not each.parameter and not {*re.findall(r"\w+", value)} & {*signature.parameters}:
            text = say(
                "The task gives nothing for your {name}. It gets {value}, which must be a value "
                "that your method works with.",
                name=each.name,
                value=value[:200],
            )
            lines.append(text)
    head = say(
        "The wrapper is a guess from reading your code. Check it against this list, and adjust it "
        "where the guess is wrong:"
    )
    return _bulleted(head, [*lines, _returned(signature)])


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
    passed = [_passed(plan.signature, each) for each in plan.signature.parameters]
    return _bulleted(head, [*_needs(plan, values), *passed, *facts, _returned(plan.signature)])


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
