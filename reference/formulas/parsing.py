"""Reads a formula into a tree of whitelisted parts. The text is never evaluated."""

from __future__ import annotations

import ast
import math
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass

from reference.formulas.functions import CONSTANTS, FUNCTIONS
from reference.refusal import Refusal
from reference.text import say

MAX_LENGTH = 600
MAX_DEPTH = 100
MAX_VARIABLES = 10

_VARIABLE = re.compile(r"x_?([1-9][0-9]?)?")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# As formulas are pasted from slides, and typed on a Russian or Ukrainian keyboard.
_SIGNS = str.maketrans("−–·×⋅х₀₁₂₃₄₅₆₇₈₉⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--***x0123456789-0123456789")
_FOREIGN = re.compile(r"[^A-Za-z0-9_+\-*/^(). ]")
_NO_SIGN = re.compile(r"\b[0-9][0-9.]* *(?![eE][-+]?[0-9])[A-Za-z(]|\) *[\w(]|\w +[\w.]")
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


@dataclass(frozen=True)
class Variable:
    index: int


@dataclass(frozen=True)
class Operation:
    name: str
    """An operator's sign or a function's name."""
    operands: tuple[Node, ...]


Node = float | str | Variable | Operation
"""A string is a parameter's name."""


def parse(text: str, parameters: Collection[str] = ()) -> Node:
    if len(text) > MAX_LENGTH:
        raise Refusal(say("A formula may have at most {length} characters.", length=MAX_LENGTH))
    plain = with_plain_signs(text)
    if foreign := _FOREIGN.search(plain):
        raise Refusal(
            say(
                "A formula cannot hold {sign}. Use numbers with a decimal point, names, "
                "+ - * / ^ and round brackets.",
                sign=repr(foreign[0]),
            )
        )
    if joined := _NO_SIGN.search(plain):
        raise Refusal(say("Write * for a product: a sign is missing in “{part}”.", part=joined[0]))
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(plain.replace("^", "**"), mode="eval")
    except (SyntaxError, RecursionError, MemoryError):
        raise _malformed() from None
    return _node(tree.body, parameters, MAX_DEPTH)


def with_plain_signs(text: str) -> str:
    return " ".join(_SUPERSCRIPT.sub(r"^(\g<0>)", text).translate(_SIGNS).split())


def is_free_name(name: str) -> bool:
    """Whether a parameter may have this name."""
    taken = name in FUNCTIONS or name in CONSTANTS or _VARIABLE.fullmatch(name)
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,19}", name)) and not taken


def dimension(node: Node) -> int:
    if isinstance(node, Operation):
        return max(map(dimension, node.operands))
    return node.index + 1 if isinstance(node, Variable) else 0


def _node(tree: ast.expr, parameters: Collection[str], depth: int) -> Node:
    def operation(name: str, *operands: ast.expr) -> Operation:
        return Operation(name, tuple(_node(each, parameters, depth - 1) for each in operands))

    if not depth:
        raise Refusal(say("The formula is nested too deeply, or has too many terms."))
    match tree:
        case ast.Constant(int() | float() as number) if not isinstance(number, bool):
            if not abs(number) < 1e300 or math.isnan(number):
                raise Refusal(say("A number in the formula is too large."))
            return float(number)
        case ast.Name(name):
            return _name(name, parameters)
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return operation("-" if isinstance(sign, ast.USub) else "+", ast.Constant(0), operand)
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return operation(_OPERATORS[type(operator)], left, right)
        case ast.Call(ast.Name(name), [argument], []):
            if name not in FUNCTIONS:
                known = ", ".join(FUNCTIONS)
                raise Refusal(
                    say("There is no function {name}. Use {known}.", name=name, known=known)
                )
            return operation(name, argument)
    raise _malformed()


def _name(name: str, parameters: Collection[str]) -> Node:
    if (variable := _VARIABLE.fullmatch(name)) and int(variable[1] or 1) <= MAX_VARIABLES:
        return Variable(int(variable[1] or 1) - 1)
    if name in parameters:
        return name
    if name in CONSTANTS:
        return CONSTANTS[name]
    raise Refusal(
        say(
            "The name {name} is unknown. The variables are x, or x1 to x{last}; "
            "a parameter needs a range.",
            name=name,
            last=MAX_VARIABLES,
        )
    )


def _malformed() -> Refusal:
    return Refusal(say("This is not a complete formula. Look at its brackets and signs."))
