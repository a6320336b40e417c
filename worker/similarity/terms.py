"""Python expressions as terms in which the usual disguises of a formula make no difference."""

import ast
from collections.abc import Iterator
from typing import NamedTuple

VARIABLE, CONSTANT = "variable", "constant"
_UNORDERED = {"Add", "Mult", "MatMult", "And", "Or", "Eq", "NotEq", "min", "max"}
_MIRRORED = {"Gt": "Lt", "GtE": "LtE"}
_NEGATED = {"Lt": "LtE", "LtE": "Lt"}
_SYNONYMS = {"dot": "MatMult", "matmul": "MatMult", "inner": "MatMult", "fabs": "abs", "pow": "Pow"}
_SYNONYMS |= {"absolute": "abs", "power": "Pow", "identity": "eye", "asarray": "array"}


class Term(NamedTuple):
    head: str
    parts: tuple["Term", ...] = ()
    name: str = ""
    """Of a variable, or the text of a constant."""

    def walk(self) -> Iterator["Term"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    @property
    def unordered(self) -> bool:
        return self.head in _UNORDERED


class Reader:
    """`own` holds the names that the code binds itself; any other belongs to a library."""

    def __init__(self, own: set[str]) -> None:
        self._own = own

    def term(self, node: ast.AST) -> Term:
        match node:
            case ast.Name(name):
                return Term(VARIABLE, name=name) if name in self._own else Term(name)
            case ast.Constant(value):
                return constant(value)
            case ast.NamedExpr(_, value) | ast.Starred(value) | ast.keyword(_, value):
                return self.term(value)
            case ast.Attribute(ast.Name("self"), name):
                return Term(VARIABLE, name=name)
            case ast.Attribute(owner, name):
                return Term(name, () if self._is_library(owner) else (self.term(owner),))
            case ast.BinOp(left, operator, right):
                return operation(type(operator).__name__, self.term(left), self.term(right))
            case ast.UnaryOp(ast.Not(), operand):
                return negated(self.term(operand))
            case ast.UnaryOp(operator, operand):
                return Term(type(operator).__name__, (self.term(operand),))
            case ast.BoolOp(operator, values):
                return Term(type(operator).__name__, tuple(map(self.term, values)))
            case ast.Compare(left, operators, others):
                sides = list(map(self.term, [left, *others]))
                kinds = (type(each).__name__ for each in operators)
                tests = tuple(map(operation, kinds, sides, sides[1:]))
                return tests[0] if len(tests) == 1 else Term("And", tests)
            case ast.Call(function, arguments, keywords):
                called, given = self.term(function), map(self.term, [*arguments, *keywords])
                if called.head == VARIABLE:
                    return Term("call", (called, *given))
                return operation(_SYNONYMS.get(called.head, called.head), *called.parts, *given)
        children = (each for each in ast.iter_child_nodes(node) if not isinstance(each, _NOISE))
        return Term(type(node).__name__, tuple(map(self.term, children)))

    def _is_library(self, node: ast.expr) -> bool:
        while isinstance(node, ast.Attribute):
            node = node.value
        return isinstance(node, ast.Name) and node.id not in self._own


_NOISE = (ast.expr_context, ast.arguments)


def constant(value: object) -> Term:
    if isinstance(value, str | bool):
        return Term(CONSTANT, name=ascii(value)[:60])
    usual = isinstance(value, int | float) and abs(value) < 1e300
    return Term(CONSTANT, name=f"{value:.12g}" if usual else "")


def operation(head: str, *parts: Term) -> Term:
    if head in _MIRRORED:
        return Term(_MIRRORED[head], parts[::-1])
    if len(parts) == 2:
        if (head, parts[1]) == ("Div", constant(2)):
            head, parts = "Mult", (parts[0], constant(0.5))
        elif (head, parts[1]) == ("Pow", constant(0.5)):
            return Term("sqrt", parts[:1])
        elif (head, parts[1]) == ("Pow", constant(2)):
            head, parts = "Mult", (parts[0], parts[0])
    if head in ("Add", "Mult"):
        parts = tuple(inner for p in parts for inner in (p.parts if p.head == head else (p,)))
    return Term(head, parts)


def negated(test: Term) -> Term:
    if test.head in _NEGATED:
        return Term(_NEGATED[test.head], test.parts[::-1])
    return test.parts[0] if test.head == "Not" else Term("Not", (test,))
