"""A tidy tree as text: for the parser, for reading, and as LaTeX. None of it is a user's own."""

from reference.formulas.functions import CONSTANTS
from reference.formulas.parsing import Node, Operation, Variable, dimension
from reference.formulas.tidying import signed

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_NAMES = {value: name for name, value in CONSTANTS.items()}
LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def as_source(node: Node) -> str:
    return _Source(node).write(node)


def as_plain(node: Node) -> str:
    return _Plain(node).write(node)


def as_latex(node: Node) -> str:
    return _Latex(node).write(node)


def numeral(value: float) -> str:
    """The shortest text that reads back as this number."""
    return repr(float(value) + 0.0).removesuffix(".0")


class _Source:
    minus = "-"

    def __init__(self, whole: Node) -> None:
        self._indexed = dimension(whole) > 1

    def write(self, node: Node, least: int = _SUM) -> str:
        """In brackets, if it binds less tightly than `least`."""
        if isinstance(node, Variable):
            return self.variable(str(node.index + 1)) if self._indexed else "x"
        if not isinstance(node, Operation):
            return self.number(float(node), least)
        if len(node.operands) == 1:
            return self.call(node.name, node.operands[0])
        text = self._operation(node)
        return self.brackets(text) if _BINDING[node.name] < least else text

    def _operation(self, node: Operation) -> str:
        left, right = node.operands
        if signed(node)[0]:
            return self.minus + self.write(right, _PRODUCT)
        if node.name in "+-":
            sign = self.minus if node.name == "-" else "+"
            return f"{self.write(left)} {sign} {self.write(right, _PRODUCT)}"
        return {"*": self.product, "/": self.quotient, "^": self.power}[node.name](left, right)

    def variable(self, index: str) -> str:
        return f"x{index}"

    def number(self, value: float, least: int) -> str:
        return _NAMES.get(value) or numeral(value)

    def brackets(self, text: str) -> str:
        return f"({text})"

    def call(self, name: str, argument: Node) -> str:
        return f"{name}({self.write(argument)})"

    def product(self, left: Node, right: Node) -> str:
        return f"{self.write(left, _PRODUCT)}*{self.write(right, _POWER)}"

    def quotient(self, left: Node, right: Node) -> str:
        return f"{self.write(left, _PRODUCT)}/{self.write(right, _POWER)}"

    def power(self, base: Node, exponent: Node) -> str:
        return f"{self.write(base, _ATOM)}^{self.write(exponent, _ATOM)}"


class _Plain(_Source):
    minus = "−"

    def variable(self, index: str) -> str:
        return f"x{index.translate(LOWERED)}"

    def number(self, value: float, least: int) -> str:
        return super().number(value, least).replace("pi", "π")

    def product(self, left: Node, right: Node) -> str:
        first, second = self.write(left, _PRODUCT), self.write(right, _POWER)
        # Side by side only where that has one reading, which 1/2x and 2^3x have not.
        joins = second[0] in "x(π" and not {"/", "^"} & set(first) and first[-1] != "e"
        return first + ("" if joins else "·") + second

    def power(self, base: Node, exponent: Node) -> str:
        if (digits := self.write(exponent)).isdecimal():
            return self.write(base, _ATOM) + digits.translate(RAISED)
        return super().power(base, exponent)


class _Latex(_Source):
    def variable(self, index: str) -> str:
        return f"x_{{{index}}}"

    def number(self, value: float, least: int) -> str:
        if value in _NAMES:
            return _NAMES[value].replace("pi", r"\pi")
        digits, _, exponent = numeral(value).partition("e")
        if not exponent:
            return digits
        text = rf"{digits} \cdot 10^{{{int(exponent)}}}"
        return self.brackets(text) if least == _ATOM else text

    def brackets(self, text: str) -> str:
        return rf"\left({text}\right)"

    def call(self, name: str, argument: Node) -> str:
        inner = self.write(argument)
        if name == "sqrt":
            return rf"\sqrt{{{inner}}}"
        if name == "abs":
            return rf"\left|{inner}\right|"
        return "\\" + {"atan": "arctan", "log": "ln"}.get(name, name) + self.brackets(inner)

    def product(self, left: Node, right: Node) -> str:
        first, second = self.write(left, _PRODUCT), self.write(right, _POWER)
        if second[0].isdecimal():
            return rf"{first} \cdot {second}"
        return first + (" " if first[-1].isalpha() else "") + second

    def quotient(self, left: Node, right: Node) -> str:
        return rf"\frac{{{self.write(left)}}}{{{self.write(right)}}}"

    def power(self, base: Node, exponent: Node) -> str:
        return f"{self.write(base, _ATOM)}^{{{self.write(exponent)}}}"
