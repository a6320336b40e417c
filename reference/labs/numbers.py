"""A number as a person types it."""

import math
import re
from collections.abc import Mapping

from reference.formulas.evaluation import Formula
from reference.formulas.notation import spelled_out, visible
from reference.formulas.parsing import dimension, parse
from reference.refusal import Refusal
from reference.text import say

MAX_LENGTH = 100
# No answer is larger, and squares of what is smaller stay finite.
LARGEST = 1e100
_DRESSING = re.compile(r"^\s*[=≈~]|(?:\.\.\.|…)\s*$")
_MIXED = re.compile(r"(?<![\w.,/^])([0-9]+) ([0-9]+) ?/ ?([0-9]+)(?![0-9.,])")
_REPEATING = re.compile(r"([0-9]+[.,][0-9]*)\(([0-9]+)\)")
_GROUPED = re.compile(r"(?<![0-9])[0-9]{1,3}(?: [0-9]{3})+(?![0-9])")


def read_number(text: str) -> float:
    """Also a fraction, a mixed number, a repeating decimal or an expression such as √2/2."""
    if len(text) > MAX_LENGTH:
        raise Refusal(say("A number may have at most {length} characters.", length=MAX_LENGTH))
    plain = " ".join(_DRESSING.sub("", visible(text)).replace(":", "/").split())
    plain = _REPEATING.sub(lambda found: found[1] + found[2] * 17, plain)
    plain = _GROUPED.sub(lambda found: found[0].replace(" ", ""), _MIXED.sub(_mixed, plain))
    try:
        return value_of(plain.lower(), {})
    except Refusal:
        refusal = say(
            "“{text}” is not a number. Type one such as -0.714, -5/7 or sqrt(2)/2.",
            text=quoted(text),
        )
        raise Refusal(refusal) from None


def value_of(expression: str, parameters: Mapping[str, float]) -> float:
    tree = parse(spelled_out(expression, parameters), parameters)
    if dimension(tree):
        raise Refusal(say("“{text}” must not depend on x.", text=quoted(expression)))
    value = Formula(tree, parameters).value(())
    if math.isnan(value) or abs(value) > LARGEST:
        raise Refusal(say("“{text}” has no finite value.", text=quoted(expression)))
    return value


def quoted(text: str) -> str:
    """Short, and fit for any page or database."""
    shown = "".join(char if char.isprintable() else "�" for char in " ".join(text.split()))
    return shown if len(shown) <= 40 else shown[:40] + "…"


def _mixed(found: re.Match[str]) -> str:
    whole, above, below = found.groups()
    return f"({whole}+{above}/{below})" if int(above) < int(below) else found[0]
