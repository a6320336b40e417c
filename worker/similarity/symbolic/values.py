"""What a name can stand for: a formula, a list, a dict, a function or a record."""

import ast
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from worker.similarity.symbolic.symbols import symbol, unknown, whole
from worker.similarity.symbolic.trail import Node, Trail

LONGEST_NAME = 40

Value = Any
"""Tuples and sets are lists, and every number is complex."""


@dataclass(eq=False, slots=True)
class Scope:
    trail: Trail
    file: str
    load: Callable[[str], Value]
    """Gives the module of a dotted name."""
    parent: "Scope | None" = None
    caller: Hashable = None
    names: dict[str, Value] = field(default_factory=dict)
    outer: frozenset[str] = frozenset()
    """Declared global or nonlocal."""

    def inner(self, caller: Hashable) -> "Scope":
        return Scope(self.trail, self.file, self.load, self, caller)

    def at(self, node: Node) -> Trail:
        self.trail.site = self.file, node, self.caller
        return self.trail

    def holder(self, name: str) -> dict[str, Value]:
        scope = self
        while name not in scope.names and scope.parent:
            scope = scope.parent
        return scope.names


@dataclass(eq=False, slots=True)
class Library:
    """Whatever the program does not define, by the last part of its name."""

    name: str
    bound: tuple[Value, ...] = ()


@dataclass(frozen=True, eq=False)
class Function:
    parameters: ast.arguments
    defaults: dict[str, Value]
    scope: Scope
    body: Callable[[Scope], Value]
    decorators: tuple[str, ...] = ()
    bound: tuple[Value, ...] = ()

    def read(self, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        trail, wanted, given = self.scope.trail, self.parameters, [*self.bound, *arguments]
        site, callers = trail.site, trail.callers
        # A recursion stays at the place of its first call, as a loop would.
        trail.callers = {wanted: site[1]} | callers
        scope = self.scope.inner(trail.callers[wanted])
        names = [each.arg for each in wanted.posonlyargs + wanted.args]
        trail.step(len(names) + len(self.defaults))
        scope.names = self.defaults | dict(zip(names, given, strict=False)) | keywords
        if wanted.vararg:
            scope.names[wanted.vararg.arg] = given[len(names) :]
        if wanted.kwarg:
            scope.names[wanted.kwarg.arg] = {k: v for k, v in keywords.items() if k not in names}
        try:
            return self.body(scope)
        finally:
            trail.site, trail.callers = site, callers
            trail.left = [scope.names.get(name) for name in names[len(self.bound) :]]


@dataclass(eq=False)
class Record:
    """A module, an instance or a class."""

    fields: dict[str, Value]
    kind: "Record | None" = None
    declared: list[str] | None = None
    """Of a class: the fields of a dataclass or a named tuple."""

    def member(self, name: str) -> Value:
        if name in self.fields or not self.kind:
            return self.fields.get(name)
        found = self.kind.fields.get(name)
        if not isinstance(found, Function) or "staticmethod" in found.decorators:
            return found
        method = replace(found, bound=(self.kind if "classmethod" in found.decorators else self,))
        return method.read([], {}) if "property" in found.decorators else method


class Array(list[Value]):
    """A list that `+` does not join, and `*` does not repeat."""


def number(value: Value, trail: Trail) -> complex:
    """Any value as a formula. A list of one is a vector that was built by components."""
    if type(value) is complex:
        return value
    if isinstance(value, bool):
        return complex(value)
    if isinstance(value, list | dict | Record | Iterator):
        parts = [number(each, trail) for each in items(value, trail)]
        return parts[0] if len(parts) == 1 else unknown("list", *parts)
    return symbol(value[:LONGEST_NAME] if isinstance(value, str) else type(value).__name__)


def items(value: Value, trail: Trail) -> Iterator[Value]:
    """Each costs a step, which bounds every list. A symbol is its own one component."""
    if isinstance(value, Record):
        source = value.member("__iter__")
        value = source.read([], {}) if isinstance(source, Function) else [*value.fields.values()]
    if isinstance(value, dict | None):  # None is a generator that ended before any `yield`.
        value = list(value or ())
    for each in value if isinstance(value, list | Iterator) else [value]:
        trail.step()
        yield each


def truth(value: Value, trail: Trail) -> bool:
    return trail.holds("NotEq", value, 0j) if isinstance(value, complex) else bool(value)


def key_of(value: Value, trail: Trail) -> Value:
    return value if isinstance(value, str) else number(value, trail)


def position(index: Value, sequence: list[Value]) -> int | None:
    place = whole(index)
    return place if place is not None and -len(sequence) <= place < len(sequence) else None
