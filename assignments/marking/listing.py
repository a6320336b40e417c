"""A lab's items in the order of marking: part by part, and by name within each."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import TextChoices
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.ordering import ids_by_name
from assignments.dashboard.search import find_students
from assignments.labs.models import HandMark, Kind, Lab, Part
from assignments.marking.waiting import teams_in, waiting_students
from assignments.publishing.permissions import among_those_set


class ItemState(TextChoices):
    AWAITING = "awaiting", _("Awaits marking")
    MARKED = "marked", _("Marked")
    MISSING = "missing", _("Not handed in")


class Slot(NamedTuple):
    """An item's place in the list, without the cost of its details."""

    part: Part
    student_id: int
    """Of a team, the first member who is in the item's state."""
    member_ids: Sequence[int]
    state: ItemState

    @property
    def link(self) -> str:
        return item_link(self.part.lab_id, self.part.pk, self.student_id)


def item_link(lab: int, part: int, student: int) -> str:
    return reverse("lab-mark", args=[lab, part, student])


def slots_of(
    viewer: User,
    lab: Lab,
    *,
    part_id: int | None = None,
    group: str = "",
    search: str = "",
    student_id: int | None = None,
) -> list[Slot]:
    """For staff, in every state. A team is listed if any of its members is asked for."""
    found = among_those_set(
        lab.assignment, find_students(viewer, lab.assignment.course, search, group)
    )
    found = found.filter(user__pk=student_id) if student_id else found
    parts = [each for each in lab.parts.filter(kind=Kind.HAND) if part_id in (None, each.pk)]
    marked = set(HandMark.objects.filter(part__in=parts).values_list("part", "student"))
    waiting = waiting_students(lab.assignment.course, parts)
    teams = teams_in([lab.pk])
    asked: dict[tuple[int, ...], list[int]] = {}
    for person in ids_by_name(found):
        asked.setdefault(tuple(teams.get((lab.pk, person), [person])), []).append(person)

    def slot(part: Part, members: Sequence[int], among: list[int]) -> Slot:
        for state, keys in ((ItemState.AWAITING, waiting), (ItemState.MARKED, marked)):
            for person in among:
                if (part.pk, person) in keys:
                    return Slot(part, person, members, state)
        return Slot(part, among[0], members, ItemState.MISSING)

    return [slot(each, members, among) for each in parts for members, among in asked.items()]


def in_state(slots: Sequence[Slot], state: str) -> list[Slot]:
    """With a blank `state`, all."""
    return [slot for slot in slots if state in ("", slot.state)]
