"""Who may practise, and who may see the result."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.grading.models import PracticeRun
from assignments.prepared import prepared
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import plainly_visible, visible_assignments
from assignments.submissions.permissions import can_submit


def require_member(user: User, assignment: Assignment) -> None:
    """Practice changes no score, so neither the closing time nor the attempt limit stops it."""
    require(can_submit(user, assignment), _("You are not enrolled in this course."))


def visible_practice(user: User) -> QuerySet[PracticeRun]:
    """One's own, newest first. Staff do not see a student's: it was never handed in."""
    own = user.practice_runs.filter(assignment__in=visible_assignments(user))
    return own.select_related("assignment").defer("content")


def practice_or_404(user: User, pk: int) -> PracticeRun:
    """One of `visible_practice`. Every poll comes here."""
    plain = _runs(pk=pk, author=user, **plainly_visible(user, "assignment__"))
    return plain[0] if plain else get_object_or_404(visible_practice(user), pk=pk)


@prepared
def _runs(**lookups: object) -> QuerySet[PracticeRun]:
    return PracticeRun.objects.filter(**lookups).defer("content").order_by()
