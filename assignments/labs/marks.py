"""Marks given by hand."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.courses.trail_values import Title
from assignments.deadlines.actions import MAX_COMMENT
from assignments.labs.dealing import roster
from assignments.labs.locking import locked
from assignments.labs.models import HandMark, Kind, Lab, Part
from assignments.labs.part_fields import checked_points
from assignments.teams.reading import team_of
from assignments.validators import plain


@transaction.atomic
def give_mark(
    actor: User,
    part: Part,
    student: User,
    points: Sequence[float],
    comment: str = "",
    *,
    whole_team: bool = True,
) -> HandMark:
    """Points for each criterion, in place of any earlier mark. Any of the staff may mark.

    The student's teammates get the same, unless `whole_team` is false. Returns the student's own.
    """
    require_staff(actor, part.lab.assignment.course)
    lab = locked(part.lab)
    part = get_object_or_404(lab.parts, pk=part.pk)
    if part.kind != Kind.HAND:
        raise ValidationError(_("This part is not marked by hand."))
    if not roster(lab).filter(user=student).exists():
        raise ValidationError(_("This person is not a student of the course."))
    if len(points) != len(part.criteria):
        raise ValidationError({"points": _("Give points for each criterion of the rubric.")})
    pairs = zip(points, part.criteria, strict=True)
    team = team_of(lab, student) if whole_team else None
    given = {
        "points": [checked_points("points", each, criterion.points) for each, criterion in pairs],
        "comment": plain("comment", comment, MAX_COMMENT, lines=True),
        "marked_by": actor,
        "team": team,
    }
    marks = {
        member.pk: _store(actor, lab, part, member, given)
        for member in (team.members if team else [student])
    }
    return marks[student.pk]


def _store(actor: User, lab: Lab, part: Part, student: User, given: dict[str, object]) -> HandMark:
    mark, _created = part.marks.update_or_create(student=student, defaults=given)
    template = gettext_noop("Marked “%(part)s” of %(student)s in “%(lab)s”. Points: %(points)s.")
    values = {"part": Title(part.title, ""), "student": student.email, "points": mark.total}
    record(actor, lab.assignment.course, "labs.mark", template, lab=lab.assignment, **values)
    return mark
