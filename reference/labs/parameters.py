"""The value that a parameter has in each variant."""

import hashlib
import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from reference.formulas.own_functions import Number
from reference.formulas.parsing import MAX_LENGTH, is_free_name
from reference.formulas.tidying import rounded
from reference.labs.numbers import quoted, value_of
from reference.refusal import Refusal
from reference.text import say

MAX_VARIANTS = 200
NUMBER_NAMES = ("n", "N")
"""What expressions call the variant's number."""
MOST_STEPS = 1000
# A range with no step has at least this many, and fewer than ten times as many.
FEWEST_STEPS = 3
Expression = Annotated[str, Field(max_length=MAX_LENGTH)]
# Only as a term of its own: 2*n mod 5 has two readings.
_REMAINDER = re.compile(r"((?:^|[(+]|[\w)] *[-−]) *)[nN] *(?:mod|%) *([1-9][0-9]{0,5})\b")


class Parameter(BaseModel):
    """Exactly one of a table, an expression and a range."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    values: Annotated[tuple[Number, ...], Field(max_length=MAX_VARIANTS)] = ()
    expression: Expression = ""
    """In the variant's number and the parameters that are not expressions."""
    low: Number | None = None
    high: Number | None = None
    step: Annotated[float, Field(ge=1e-12, le=1e12)] | None = None
    spread: Literal["random", "even"] = "random"


def values_for(
    parameters: Mapping[str, Parameter], number: int, count: int, seed: int
) -> dict[str, float]:
    """With the variant's number under its names."""
    values = dict.fromkeys(NUMBER_NAMES, float(number))
    for name, each in parameters.items():
        check_parameter(name, each, count)
        if each.values:
            values[name] = each.values[number - 1]
        elif each.low is not None and each.high is not None:
            step, steps = _grid(each.low, each.high, each.step)
            if each.spread == "even":
                place = round(steps * (number - 1) / max(count - 1, 1))
            else:
                turn, within = divmod(number - 1, steps + 1)
                place = _shuffled(steps + 1, f"{seed} {name} {turn}")[within]
            values[name] = _on_grid(each.low, place * step)
    expressions = ((name, each.expression) for name, each in parameters.items() if each.expression)
    return values | {name: evaluated(text, values) for name, text in expressions}


def evaluated(expression: str, values: Mapping[str, float]) -> float:
    """An expression may also hold `n mod 5`."""
    plain = _REMAINDER.sub(lambda found: f"{found[1]}({values['n'] % int(found[2])})", expression)
    return rounded(value_of(plain, values))


def check_parameter(name: str, parameter: Parameter, count: int) -> None:
    low, high = parameter.low, parameter.high
    if not is_free_name(name) or name in NUMBER_NAMES:
        raise Refusal(say("A parameter cannot be named {name}.", name=repr(quoted(name))))
    ranged = (low, high, parameter.step) != (None, None, None)
    ways = bool(parameter.values) + bool(parameter.expression) + ranged
    if ways != 1 or (ranged and None in (low, high)):
        text = say(
            "Give {name} one of these: a table of values, an expression, or a range with two ends.",
            name=name,
        )
        raise Refusal(text)
    if 0 < len(parameter.values) < count:
        text = say(
            "The table of {name} is too short. Values: {found}; variants: {count}.",
            name=name,
            found=len(parameter.values),
            count=count,
        )
        raise Refusal(text)
    if low is not None and high is not None:
        if low > high:
            raise Refusal(say("The range of {name} ends before it starts.", name=name))
        if _grid(low, high, parameter.step)[1] > MOST_STEPS:
            text = say(
                "The range of {name} may have at most {count} steps.", name=name, count=MOST_STEPS
            )
            raise Refusal(text)


def _grid(low: float, high: float, step: float | None) -> tuple[float, int]:
    """The step and how many of them fit."""
    span = rounded(high - low)
    step = step or 10.0 ** math.floor(math.log10(max(span, 1e-12) / FEWEST_STEPS) + 1e-9)
    return step, math.floor(span / step + 1e-9)


def _on_grid(low: float, offset: float) -> float:
    """So that −0.3 + 3·0.1 is zero."""
    return rounded(rounded(offset) + low) if abs(offset + low) > 1e-13 * abs(low) else 0.0


@lru_cache(maxsize=256)
def _shuffled(size: int, salt: str) -> list[int]:
    """By a hash, since a library's generator may change, and a student's variant must not."""
    return sorted(range(size), key=lambda k: hashlib.sha256(f"{salt} {k}".encode()).digest())
