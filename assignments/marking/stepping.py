"""Where a marker goes from one item."""

from collections.abc import Sequence
from typing import NamedTuple

from assignments.marking.items import Item
from assignments.marking.listing import ItemState, Slot, in_state


class Steps(NamedTuple):
    back: Slot | None
    here: Slot | None
    """None if the filters leave the item out."""
    next: Slot | None
    left: int
    """How many items await marking, this one included."""


def steps_from(item: Item, slots: Sequence[Slot], state: str) -> Steps:
    """Among `slots` in `state`. Skipped items come round again, and back reaches marked ones."""
    places = (
        at
        for at, slot in enumerate(slots)
        if slot.part.pk == item.part.pk and item.student.pk in slot.member_ids
    )
    at = next(places, None)
    before, after = ([], slots) if at is None else (slots[:at], slots[at + 1 :])
    if state == ItemState.AWAITING:
        behind = [slot for slot in before if slot.state != ItemState.MISSING]
        ahead = in_state([*after, *before], state)
    else:
        behind, ahead = in_state(before, state), in_state(after, state)
    return Steps(
        back=behind[-1] if behind else None,
        here=None if at is None else slots[at],
        next=ahead[0] if ahead else None,
        left=len(in_state(slots, ItemState.AWAITING)),
    )
