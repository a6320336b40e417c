"""A page of a long list, which costs about the same at either end."""

from __future__ import annotations

from typing import Any

from django.core import paginator
from django.db.models import QuerySet

# Up to so many rows, skipping whole ones costs less than building a second query.
LONG = 1000


class Paginator(paginator.Paginator):
    def page(self, number: int | str) -> paginator.Page[Any]:
        page, rows = super().page(number), self.object_list
        if self.count > LONG and isinstance(rows, QuerySet) and _ends_with_id(rows):
            # Only ids are sorted and skipped. The joins are made for the page's own rows.
            backwards, part = from_nearer_end(page.start_index() - 1, page.end_index(), self.count)
            ids = (rows.reverse() if backwards else rows).values("pk")[part]
            page.object_list = rows.filter(pk__in=ids)
        return page


def from_nearer_end(start: int, stop: int, count: int) -> tuple[bool, slice]:
    """Whether to read the list backwards for these rows, and where they then are."""
    if start > count - stop:
        return True, slice(count - stop, count - start)
    return False, slice(start, stop)


def _ends_with_id(rows: QuerySet[Any]) -> bool:
    """Whether they are plain rows in an order without ties, which alone can be turned round."""
    query = rows.query
    order = query.order_by or (rows.model._meta.ordering if query.default_ordering else ())
    is_plain = not (query.combinator or query.group_by or query.distinct or query.is_sliced)
    return is_plain and bool(order) and order[-1] in ("id", "-id", "pk", "-pk")
