"""Numbers that a student works out by hand and types, checked for their variant."""

from collections.abc import Iterable, Mapping
from itertools import combinations_with_replacement
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from reference.formulas.notation import visible
from reference.formulas.tidying import rounded
from reference.formulas.writing import LOWERED, numeral
from reference.labs import quantities
from reference.labs.by_hand import Function
from reference.labs.numbers import quoted, read_number
from reference.labs.parameters import Expression, evaluated
from reference.labs.quantities import Blank, Judged, Quantity, Typed, plainly, point, scalar
from reference.labs.variants import Variant, Variants, about_variant
from reference.refusal import Refusal
from reference.text import Text, say

Kind = Literal["minimiser", "steepest-descent", "gradient", "hessian", "newton-step", "formula"]
Status = Literal["right", "carried", "wrong", "blank"]
KINDS: dict[Kind, Text] = {
    "minimiser": say("The minimiser"),
    "steepest-descent": say("Steps of steepest descent"),
    "gradient": say("The gradient at the start"),
    "hessian": say("The Hessian at the start"),
    "newton-step": say("One step of Newton's method"),
    "formula": say("A formula of the parameters"),
}
_STORED = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Question(BaseModel):
    """Stored as JSON, so fields may only be added."""

    model_config = _STORED

    kind: Kind
    steps: Annotated[int, Field(ge=1, le=5)] = 2
    """Of steepest descent."""
    with_value: bool = True
    """Whether f is asked for beside the minimiser."""
    formula: Expression = ""
    label: Annotated[str, Field(max_length=100)] = ""
    """What the student is told that the formula's value is."""
    tolerance: Annotated[float, Field(ge=1e-8, le=1)] = 0.01


class Mark(BaseModel):
    model_config = _STORED

    label: str
    fields: tuple[str, ...]
    status: Status
    text: Text


class Checked(BaseModel):
    """It holds no right value, so all of it may be shown to the student."""

    model_config = _STORED

    share: float
    marks: tuple[Mark, ...]
    path: tuple[tuple[float, ...], ...] = ()
    """The start and the typed iterates, for the comparison of methods."""


class Unreadable(Refusal):
    def __init__(self, errors: dict[str, Text]) -> None:
        name, text = next(iter(errors.items()))
        super().__init__(text, name)
        self.errors = errors
        """By the field's name."""


def prompt(question: Question) -> Text:
    match question.kind:
        case "minimiser" if question.with_value:
            return say("Find the minimiser of your function, and its value there.")
        case "minimiser":
            return say("Find the minimiser of your function.")
        case "steepest-descent":
            return say(
                "From your start, make steps x − α·∇f(x), each with the α that minimises f along "
                "that ray. Give each α and each new point."
            )
        case "gradient":
            return say("Find the gradient of your function at the start.")
        case "hessian":
            return say("Find the second derivatives of your function at the start.")
        case "newton-step":
            return say("From your start, make one full step of Newton's method.")
    return say("Work out this value for your variant.")


def precision(question: Question) -> Text:
    return say(
        "Type fractions or decimals, such as -5/7 or -0.714. Be exact to {tolerance}, and keep at "
        "least two significant digits.",
        tolerance=numeral(question.tolerance),
    )


def fields(question: Question, variant: Variant) -> list[Blank]:
    return [blank for each in _quantities(question, variant) for blank in each.blanks]


def expected(question: Question, variant: Variant) -> dict[str, float]:
    """For staff only."""
    asked = _quantities(question, variant)
    judged = _judged(question, variant, [None] * len(asked))
    values = (value for each in judged for value in each.right.tolist())
    return {
        blank.name: rounded(round(value, 13))
        for blank, value in zip(fields(question, variant), values, strict=True)
    }


def check(question: Question, variant: Variant, answers: Mapping[str, str]) -> Checked:
    """An empty field earns nothing; one that cannot be read raises `Unreadable`."""
    asked = _quantities(question, variant)
    typed = quantities.typed_values(asked, _read(fields(question, variant), answers))
    marks: list[Mark] = []
    for quantity, given, judged in zip(
        asked, typed, _judged(question, variant, typed), strict=True
    ):
        slipped = any(each.status in ("wrong", "blank") for each in marks)
        marks.append(_mark(quantity, judged if given is not None else None, slipped=slipped))
    passed = (mark.status in ("right", "carried") for mark in marks)
    earned = sum(each.weight for each, passes in zip(asked, passed, strict=True) if passes)
    share = earned / sum(each.weight for each in asked)
    return Checked(share=share, marks=tuple(marks), path=_path(question, variant, typed))


def vet_question(question: Question, variants: Variants) -> None:
    """Raise `Refusal` unless it has an answer in every variant."""
    if question.kind == "formula" and not (question.formula.strip() and question.label.strip()):
        raise Refusal(say("This question needs a formula and a label."), "formula")
    for variant in variants.resolved():
        with about_variant(variant.number):
            expected(question, variant)


def _quantities(question: Question, variant: Variant) -> list[Quantity]:
    size = len(variant.start or [0])
    axes = [(str(k), str(k).translate(LOWERED)) for k in range(1, size + 1)]
    match question.kind:
        case "minimiser":
            value = [scalar("f", "f(x*)", "f(x^{*})")] if question.with_value else []
            return [point(size, weight=2), *value]
        case "steepest-descent":
            return [
                each
                for k in range(question.steps)
                for each in (
                    scalar(f"alpha{k}", f"α{k}".translate(LOWERED), rf"\alpha_{{{k}}}"),
                    point(size, k + 1),
                )
            ]
        case "gradient":
            return [
                scalar(f"g_{i}", f"∂f/∂x{low}", rf"\partial f/\partial x_{{{i}}}")
                for i, low in axes
            ]
        case "hessian":
            return [
                scalar(
                    f"h_{i}_{j}",
                    f"∂²f/∂x{low_i}∂x{low_j}",
                    rf"\partial^2 f/\partial x_{{{i}}}\partial x_{{{j}}}",
                )
                for (i, low_i), (j, low_j) in combinations_with_replacement(axes, 2)
            ]
        case "newton-step":
            return [point(size, 1)]
    return [scalar("value", question.label)]


@np.errstate(all="ignore")
def _judged(question: Question, variant: Variant, typed: Typed) -> list[Judged]:
    function, tolerance = Function(variant), question.tolerance
    values: Iterable[float]
    match question.kind:
        case "minimiser":
            return list(quantities.minimum(function, typed, tolerance))
        case "steepest-descent":
            return list(quantities.steepest_descent(function, typed, tolerance))
        case "newton-step":
            right = function.newton_point(function.start)
            return [plainly(typed[0], right, tolerance, function.start)]
        case "gradient":
            values = function.formula.jet(function.start).gradient
        case "hessian":
            hessian = function.formula.jet(function.start).hessian
            values = hessian[np.triu_indices(len(hessian))]
        case "formula":
            values = [evaluated(question.formula, variant.parameters)]
    return [plainly(x, np.array([v]), tolerance) for x, v in zip(typed, values, strict=True)]


def _read(blanks: list[Blank], answers: Mapping[str, str]) -> dict[str, float]:
    labels = {blank.name: blank.label for blank in blanks}
    numbers, errors = {}, {}
    for name, text in answers.items():
        if name not in labels:
            errors[quoted(name)] = say(
                "There is no field “{name}”. The fields are: {known}.",
                name=quoted(name),
                known=", ".join(labels),
            )
        elif visible(text).strip():
            try:
                numbers[name] = read_number(text)
            except Refusal as refusal:
                errors[name] = say("{field}: {reason}", field=labels[name], reason=refusal.text)
    if errors:
        raise Unreadable(errors)
    return numbers


def _mark(quantity: Quantity, judged: Judged | None, *, slipped: bool) -> Mark:
    status: Status
    label = quantity.label
    if judged is None:
        status, text = "blank", say("{name} is not filled in.", name=label)
    elif not judged.passes:
        status, text = "wrong", say("{name} is not right.", name=label)
        if judged.advice:
            text = say("{problem} {advice}", problem=text, advice=judged.advice)
    elif judged.carried and slipped:
        status = "carried"
        text = say("{name} follows from your earlier numbers, so it counts.", name=label)
    else:
        status, text = "right", say("{name} is right.", name=label)
    names = tuple(blank.name for blank in quantity.blanks)
    return Mark(label=label, fields=names, status=status, text=text)


def _path(question: Question, variant: Variant, typed: Typed) -> tuple[tuple[float, ...], ...]:
    iterates = {"steepest-descent": typed[1::2], "newton-step": typed}.get(question.kind, ())
    points = []
    for each in iterates:
        if each is None:
            break
        points.append(tuple(each.tolist()))
    return (variant.start, *points) if points and variant.start else ()
