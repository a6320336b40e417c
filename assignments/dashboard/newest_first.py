"""Several lists of ids as one, of which only the page that is asked for is read."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, overload

from django.db.models import QuerySet

from assignments.paging import from_nearer_end


class Rows(NamedTuple):
    found: QuerySet[Any, Any]
    quick_count: Callable[[], int] | None = None

    def size(self) -> int:
        return (self.quick_count or self.found.count)()

    def ids(self, oldest_first: bool) -> QuerySet[Any, int]:
        return self.found.order_by("id" if oldest_first else "-id").values_list("id", flat=True)


class NewestFirst(Sequence[int]):
    """No id is in two of the parts. In one query, the parts could not each use their own index."""

    def __init__(self, parts: Sequence[Rows], known: Sequence[int] = ()) -> None:
        self._parts, self._known = parts, sorted(known)

    @cached_property
    def _count(self) -> int:
        return len(self._known) + sum(part.size() for part in self._parts)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[int]:
        return iter(self[:])

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> int | list[int]:
        if isinstance(index, int):
            at = range(len(self))[index]
            return self[at : at + 1][0]
        start, stop, step = index.indices(len(self))
        if start >= stop:
            return []
        oldest_first, wanted = from_nearer_end(start, stop, len(self))
        lists = [part.ids(oldest_first) for part in self._parts]
        if len(lists) == 1 and not self._known:
            found = list(lists[0][wanted])
        else:
            heads = chain(self._known, *(each[: wanted.stop] for each in lists))
            found = sorted(heads, reverse=not oldest_first)[wanted]
        return sorted(found, reverse=True)[::step]
