"""Queries whose SQL is written once, for the few that every upload, job and poll makes.

Django takes several times longer to write a small query than a database takes to answer it. Only
the SQL is kept here. Every call goes to the database.
"""

from collections.abc import Callable, Hashable
from copy import copy
from datetime import datetime
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection, connections
from django.db.models import Expression, Model, QuerySet

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")
Shape = tuple[tuple[str, Hashable], ...]

LARGEST_INTEGER = 2**63 - 1


class _Blank(Expression):
    """Where an argument's value goes."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


def prepared(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """`list(build(**arguments))`, sooner.

    `build` may only hand its arguments to lookups, and may depend on nothing else: not on the time,
    for one. None, a flag or a model class shapes the SQL. A call with a longer list, a queryset or
    anything else that is not one plain value is built anew.
    """

    @cache
    def written(shape: Shape) -> Callable[[dict[str, object]], list[Row]]:
        arguments: Any = {name: _Blank(name) if how is _Blank else how for name, how in shape}
        return _runner(build(**arguments))  # type: ignore[call-arg]

    @wraps(build)
    def rows(*positional: Arguments.args, **arguments: Arguments.kwargs) -> list[Row]:
        values = {name: _plain(each) for name, each in arguments.items() if not _shapes(each)}
        if positional or None in values.values():
            return list(build(*positional, **arguments))
        shape = tuple((name, _Blank if name in values else x) for name, x in arguments.items())
        return written(shape)(values)

    return rows


def _shapes(argument: object) -> bool:
    return argument is None or isinstance(argument, bool | type)


def _plain(value: object) -> object:
    """As the database takes it; None if it is not one number, text, time or row."""
    if isinstance(value, list) and len(value) == 1:
        [value] = value
    if isinstance(value, Model):
        value = value.pk
    if isinstance(value, datetime):
        return connection.ops.adapt_datetimefield_value(value)
    fits = type(value) is int and abs(value) <= LARGEST_INTEGER
    return value if fits or type(value) is str else None


def _runner(queryset: QuerySet[Any, Row]) -> Callable[[dict[str, object]], list[Row]]:
    """A queryset reads its rows through a compiler. This one's has already done the writing."""
    written: Any = queryset.query.get_compiler(queryset.db)
    sql, parameters = written.as_sql()
    converters = written.get_converters([each[0] for each in written.select[: written.col_count]])

    def run(values: dict[str, object]) -> list[Row]:
        filled = [values[each.name] if isinstance(each, _Blank) else each for each in parameters]
        compiler = copy(written)
        # Each thread has a connection of its own.
        compiler.connection = connections[queryset.db]
        compiler.as_sql = lambda: (sql, filled)
        compiler.get_converters = lambda _columns: converters
        fresh: Any = queryset.all()
        fresh.query.get_compiler = lambda *_, **__: compiler
        return list(fresh)

    return run
