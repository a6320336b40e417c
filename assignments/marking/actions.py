"""Saving and taking back a mark, without undoing what the marker has not seen."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.courses.trail_values import Title
from assignments.deadlines.actions import MAX_COMMENT
from assignments.labs.locking import locked
from assignments.labs.marks import give_mark
from assignments.labs.models import Lab
from assignments.marking.items import Item, Member, item_of
from assignments.marking.listing import ItemState
from assignments.notices.actions import notify
from assignments.validators import plain


class MarkConflict(ValidationError):
    """The item is not as the marker last saw it. Nothing was changed."""


@transaction.atomic
def save_mark(
    actor: User,
    item: Item,
    points: Sequence[float],
    comment: str = "",
    *,
    whole_team: bool = True,
    version: str = "",
) -> None:
    """`version` is the item's as the marker saw it. With none, a colleague's mark is kept."""
    lab, item = _held(actor, item)
    members = item.members if whole_team else [item]
    comment = plain("comment", comment, MAX_COMMENT, lines=True)
    if all(_has(member, actor, points, comment) for member in members):
        return
    _require_seen(actor, item, members, version)
    give_mark(actor, item.part, item.student, points, comment, whole_team=whole_team)
    _tell(lab, members, "labs.mark", gettext_noop("A part of “%(title)s” has been marked"))


@transaction.atomic
def take_back(actor: User, item: Item, *, whole_team: bool = True, version: str = "") -> None:
    lab, item = _held(actor, item)
    members = [each for each in (item.members if whole_team else [item]) if each.mark]
    if not members:
        return
    _require_seen(actor, item, members, version)
    item.part.marks.filter(student__in=[each.student for each in members]).delete()
    template = gettext_noop("Took back the mark for “%(part)s” of %(student)s in “%(lab)s”.")
    for member in members:
        values = {"part": Title(item.part.title, ""), "student": member.student.email}
        record(actor, lab.assignment.course, "labs.unmark", template, lab=lab.assignment, **values)
    notice = gettext_noop("The mark for a part of “%(title)s” has been taken back")
    _tell(lab, members, "labs.unmark", notice)


def _held(actor: User, item: Item) -> tuple[Lab, Item]:
    require_staff(actor, item.part.lab.assignment.course)
    lab = locked(item.part.lab)
    return lab, item_of(actor, lab, item.part.pk, item.student.pk)


def _has(member: Member, actor: User, points: Sequence[float], comment: str) -> bool:
    """A double click is no conflict with oneself, and tells the student once."""
    if member.mark is None or member.state != ItemState.MARKED:
        return False
    stored = member.mark.marked_by_id, member.mark.points, member.mark.comment
    return stored == (actor.pk, [round(each, 6) for each in points], comment)


def _require_seen(actor: User, item: Item, members: Sequence[Member], version: str) -> None:
    if version and version != item.version:
        raise MarkConflict(
            _(
                "Since you opened this item, its mark has changed or a newer file has come. "
                "Nothing was changed. Look at it as it is now, then try again."
            )
        )
    others = [m.mark.marked_by for m in members if m.mark and m.mark.marked_by != actor]
    if others and not version:
        refusal = _("This has a mark from %(name)s. To change it, send the item’s version.")
        raise MarkConflict(refusal % {"name": others[0]})


def _tell(lab: Lab, members: Sequence[Member], kind: str, template: str) -> None:
    link = f"{lab.assignment.get_absolute_url()}#part-{members[0].part.pk}"
    notify([each.student.pk for each in members], lab.assignment, kind, template, link)
