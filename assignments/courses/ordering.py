"""People and groups in alphabetical order."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import overload

from django.db.models import QuerySet

from assignments.accounts.models import User
from assignments.alphabet import alphabetical, sort_key
from assignments.courses.models import Course, Enrolment, Role


class ByName(Sequence[Enrolment]):
    """Enrolments by their people's names. A page of it reads all names, but only its own rows.

    `first` is a field of fixed words, such as the role, that goes before the name.
    """

    def __init__(self, enrolments: QuerySet[Enrolment], first: str = "course_id") -> None:
        self._enrolments, self._first = enrolments.order_by(), first

    @cached_property
    def _ids(self) -> list[int]:
        return _by_name(self._enrolments, self._first, "pk")

    def size(self) -> int:
        """For a caller who wants none of them, and so needs no names."""
        return self._enrolments.count()

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[Enrolment]:
        return iter(self._among(self._enrolments, self._ids))

    @overload
    def __getitem__(self, index: int) -> Enrolment: ...
    @overload
    def __getitem__(self, index: slice) -> list[Enrolment]: ...
    def __getitem__(self, index: int | slice) -> Enrolment | list[Enrolment]:
        if isinstance(index, int):
            return self._enrolments.get(pk=self._ids[index])
        ids = self._ids[index]
        return self._among(self._enrolments.filter(pk__in=ids), ids)

    @staticmethod
    def _among(enrolments: QuerySet[Enrolment], ids: list[int]) -> list[Enrolment]:
        found = {each.pk: each for each in enrolments}
        # Somebody may have left since the names were read.
        return [found[pk] for pk in ids if pk in found]


def ids_by_name(enrolments: QuerySet[Enrolment]) -> list[int]:
    """Of the people, in the order of `ByName`."""
    return _by_name(enrolments.order_by(), "course_id", "user")


def people_by_name(people: Iterable[User]) -> list[User]:
    """In the order of `ByName`: somebody with no name goes by their address."""
    key = sort_key()
    return sorted(people, key=lambda person: (key(str(person)), person.email))


def groups_in(course: Course) -> list[str]:
    students = course.enrolments.filter(role=Role.STUDENT).exclude(group="")
    rows = students.order_by().values_list("group", "other_groups").distinct()
    return alphabetical({name for row in rows for name in "\n".join(row).split("\n") if name})


def _by_name(enrolments: QuerySet[Enrolment], first: str, column: str) -> list[int]:
    key = sort_key()
    rows = enrolments.values_list(first, "user__full_name", "user__email", column)
    keyed = ((lead, key(name or email), email, pk) for lead, name, email, pk in rows)
    return [row[-1] for row in sorted(keyed)]
