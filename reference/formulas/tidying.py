"""A formula with its parameters put in, as a person would then write it."""

from collections.abc import Mapping

from reference.formulas.evaluation import Formula
from reference.formulas.functions import CONSTANTS
from reference.formulas.parsing import Node, Operation

# Clears the noise of sums such as 0.1 + 0.2, and keeps all that anyone types.
DIGITS = 14


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}") + 0.0


def tidy(node: Node, parameters: Mapping[str, float]) -> Node:
    """No negative number, factor 1 or term 0 is left, and signs are moved outwards."""
    if isinstance(node, str | float):
        return _number(parameters[node] if isinstance(node, str) else node)
    if not isinstance(node, Operation):
        return node
    operands = tuple(tidy(each, parameters) for each in node.operands)
    if len(operands) == 1:
        return Operation(node.name, operands)
    if (value := _worked_out(Operation(node.name, operands))) is not None:
        return _number(value)
    left, right = operands
    if node.name in "+-":
        return _sum(left, right, subtracts=node.name == "-")
    if node.name == "^":
        return left if right == 1 else 1.0 if right == 0 else Operation("^", operands)
    (left_negative, left), (right_negative, right) = signed(left), signed(right)
    product = _product(left, right) if node.name == "*" else _quotient(left, right)
    return _negated(product) if left_negative != right_negative else product


def signed(node: Node) -> tuple[bool, Node]:
    """Whether it is a negation, which the parser writes as 0 − u, and what is under the sign."""
    if isinstance(node, Operation) and node.name == "-" and node.operands[0] == 0:
        return True, node.operands[1]
    return False, node


def _number(value: float) -> Node:
    return _negated(float(-value)) if value < 0 else abs(float(value))


def _negated(node: Node) -> Node:
    negative, under = signed(node)
    return under if negative or under == 0 else Operation("-", (0.0, under))


def _is_numeral(node: Node) -> bool:
    return isinstance(node, float) and node not in CONSTANTS.values()


def _worked_out(node: Operation) -> float | None:
    """Fractions and roots stay as they are written, unless they come out whole."""
    if not all(_is_numeral(signed(each)[1]) for each in node.operands):
        return None
    value = rounded(Formula(node, {}).value(()))
    return value if abs(value) < 1e15 and (node.name in "+-*" or value.is_integer()) else None


def _sum(left: Node, right: Node, *, subtracts: bool) -> Node:
    negative, term = signed(_negated(right) if subtracts else right)
    if term == 0:
        return left
    if left == 0:
        return _negated(term) if negative else term
    return Operation("-" if negative else "+", (left, term))


def _product(left: Node, right: Node) -> Node:
    if 0 in (left, right):
        return 0.0
    if 1 in (left, right):
        return right if left == 1 else left
    return Operation("*", (left, right))


def _quotient(left: Node, right: Node) -> Node:
    vanishes = left == 0 and right != 0
    return left if vanishes or right == 1 else Operation("/", (left, right))
