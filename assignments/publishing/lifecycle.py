"""One-step moves between draft, open and closed. Each is an edit of a date."""

from enum import StrEnum

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.publishing.actions import edit_assignment, require_instructor, require_whole
from assignments.publishing.models import Assignment, State


class Move(StrEnum):
    PUBLISH = "publish"
    WITHDRAW = "withdraw"
    CLOSE = "close"
    REOPEN = "reopen"


MOVES_FROM = {
    State.DRAFT: (Move.PUBLISH,),
    State.SCHEDULED: (Move.PUBLISH, Move.WITHDRAW),
    State.OPEN: (Move.CLOSE, Move.WITHDRAW),
    State.CLOSED: (Move.REOPEN, Move.WITHDRAW),
}


def make_move(actor: User, assignment: Assignment, move: str) -> list[str]:
    """Return the warnings about its tests, if it is being published."""
    require_instructor(actor, assignment.course)
    require_whole(assignment)
    if move not in MOVES_FROM[assignment.state]:
        refusal = _("That cannot be done to an assignment in the state “%(state)s”.")
        raise ValidationError(refusal % {"state": assignment.state.label})
    field = "published_at" if move in (Move.PUBLISH, Move.WITHDRAW) else "closes_at"
    moment = timezone.now() if move in (Move.PUBLISH, Move.CLOSE) else None
    return edit_assignment(actor, assignment, **{field: moment})
