"""A lab's individual variants. They are stored as JSON, so fields may only be added."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from reference.formulas.notation import spelled_out
from reference.formulas.own_functions import Domain, Number, require_variables
from reference.formulas.parsing import MAX_VARIABLES, parse
from reference.formulas.tidying import tidy
from reference.formulas.writing import as_latex, as_plain, as_source
from reference.labs.parameters import MAX_VARIANTS, Expression, Parameter, evaluated, values_for
from reference.refusal import Refusal
from reference.text import say

MAX_PARAMETERS = 20
LARGEST_COORDINATE = 1e12
Coordinate = Number | Expression
_STORED = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class ListedFunction(BaseModel):
    model_config = _STORED

    formula: Expression
    start: Annotated[tuple[Number, ...], Field(max_length=MAX_VARIABLES)] | None = None
    interval: tuple[Number, Number] | None = None


class Variant(BaseModel):
    """One student's function. Nothing here is secret."""

    model_config = _STORED

    number: int
    formula: str
    plain: str
    latex: str
    place_latex: str
    start: tuple[float, ...] | None
    interval: tuple[float, float] | None
    eps: float | None
    parameters: dict[str, float]
    """With the variant's number as `n`."""

    @property
    def domain(self) -> Domain:
        return "interval" if self.interval else "start"

    @property
    def case_name(self) -> str:
        return f"variant-{self.number}"


class Variants(BaseModel):
    """Either `functions`, or `count` instances of one `formula`."""

    model_config = _STORED

    functions: Annotated[tuple[ListedFunction, ...], Field(max_length=MAX_VARIANTS)] = ()
    formula: Expression = ""
    count: Annotated[int, Field(ge=1, le=MAX_VARIANTS)] | None = None
    parameters: Annotated[dict[str, Parameter], Field(max_length=MAX_PARAMETERS)] = {}
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 0
    """Another one deals other values from the ranges."""
    start: Annotated[tuple[Coordinate, ...], Field(max_length=MAX_VARIABLES)] | None = None
    interval: tuple[Coordinate, Coordinate] | None = None
    """This and `start` also serve the listed functions that have neither."""
    eps: Annotated[float, Field(ge=1e-14, le=1e3)] | None = None
    """By default, that of each task's first public case."""

    @property
    def total(self) -> int:
        return len(self.functions) or self.count or 0

    def variant(self, number: int) -> Variant:
        by_formula = bool(self.formula), self.count is not None
        if any(by_formula) if self.functions else not all(by_formula):
            text = say("Give either a list of functions, or a formula and the number of variants.")
            raise Refusal(text, "variants")
        if not 1 <= number <= self.total:
            text = say(
                "There is no variant {number}: they go from 1 to {last}.",
                number=number,
                last=self.total,
            )
            raise Refusal(text, "variants")
        with about_variant(number):
            return self._resolve(number)

    def resolved(self) -> list[Variant]:
        """Whether the functions have a minimum is left to vetting."""
        first = self.variant(1)
        variants = [first, *map(self.variant, range(2, self.total + 1))]
        for each in variants:
            with about_variant(each.number):
                require_same_domain(first, each)
        return variants

    def _resolve(self, number: int) -> Variant:
        values = values_for(self.parameters, number, self.total, self.seed)
        own = self.functions[number - 1] if self.functions else ListedFunction(formula=self.formula)
        placed = own if own.start or own.interval else self
        start, interval = (_numbers(each, values) for each in (placed.start, placed.interval))
        return concrete(number, own.formula, values, start, interval, self.eps)


def concrete(
    number: int,
    formula: str,
    values: Mapping[str, float],
    start: Sequence[float],
    interval: Sequence[float],
    eps: float | None = None,
) -> Variant:
    tree = tidy(parse(spelled_out(formula, values), values), values)
    if bool(start) == bool(interval):
        raise Refusal(say("Give either a starting point or an interval."))
    if interval and interval[0] >= interval[1]:
        raise Refusal(say("The interval [a, b] must have a < b."))
    if max(map(abs, start or interval)) > LARGEST_COORDINATE:
        raise Refusal(say("The start or the interval is too far out."))
    require_variables(tree, len(start) or 1)
    # Long values can take it past the parser's bounds.
    parse(source := as_source(tree))
    numbers = r",\ ".join(as_latex(tidy(each, {})) for each in start or interval)
    return Variant(
        number=number,
        formula=source,
        plain=f"f = {as_plain(tree)}",
        latex=f"f(x) = {as_latex(tree)}",
        place_latex=f"x^{{(0)}} = ({numbers})" if start else rf"x \in [{numbers}]",
        start=tuple(start) or None,
        interval=(interval[0], interval[1]) if interval else None,
        eps=eps,
        parameters=dict(values),
    )


def require_same_domain(first: Variant, other: Variant) -> None:
    if other.domain != first.domain:
        raise Refusal(say("Either all variants have a starting point, or all have an interval."))


@contextmanager
def about_variant(number: int) -> Iterator[None]:
    """Names the variant in a refusal."""
    try:
        yield
    except Refusal as refusal:
        text = say("Variant {number}: {reason}", number=number, reason=refusal.text)
        raise Refusal(text, "variants") from None


def _numbers(given: Sequence[float | str] | None, values: Mapping[str, float]) -> list[float]:
    return [evaluated(each, values) if isinstance(each, str) else each for each in given or ()]
