"""A filter by thousands of ids, which Django and psycopg would each handle one by one."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import F, Lookup, Q, QuerySet, Value

# Up to so many, a plain list takes under a millisecond.
SHORT = 100


class _InArray(Lookup):
    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, before = self.process_lhs(compiler, connection)
        array, after = self.process_rhs(compiler, connection)
        return f"{column} = ANY({array}::bigint[])", (*before, *after)


def among(field: str, ids: Iterable[int]) -> Q:
    """`field__in=ids`, for a column of the model's own table."""
    if not isinstance(ids, QuerySet):
        ids = list(ids)
        if len(ids) > SHORT and connection.vendor == "postgresql":
            return Q(_InArray(F(field), Value("{" + ",".join(map(str, ids)) + "}")))
    return Q((f"{field}__in", ids))
