"""What is owed and what was refused: to a course's platform for its staff, to all for operators."""

from collections import Counter
from typing import NamedTuple

from django.db.models import Count, Min, QuerySet
from django.utils import timezone

from assignments.lti.marks.owing import marks_of
from assignments.lti.models import Delivery, LtiContext, LtiMark
from assignments.lti.names import named_assignments
from assignments.publishing.models import Assignment


class Line(NamedTuple):
    assignment: Assignment
    link_name: str
    columns: int
    owed: int
    refused: int
    sent: int


class Backlog(NamedTuple):
    owed: int
    refused: int
    oldest_seconds: float


def lines_of(context: LtiContext) -> list[Line]:
    """One for each task and lab, also if the platform has no column for it."""
    owners = dict(context.columns.values_list("pk", "assignment"))
    # By the index alone: a large course has a hundred thousand marks.
    marks = LtiMark.objects.filter(state__in=Delivery.values, column__in=list(owners)).order_by()
    columns, counts = Counter(owners.values()), Counter[tuple[int, str]]()
    for state, column, count in marks.values_list("state", "column").annotate(n=Count("*")):
        counts[owners[column], state] += count
    return [
        Line(each, name, columns[each.pk], *(counts[each.pk, state] for state in Delivery.values))
        for name, each in named_assignments(context.course).items()
    ]


def listed_marks(context: LtiContext, *states: str) -> QuerySet[LtiMark]:
    """The refused come before the owed. It is the order of the index, so no page needs a sort."""
    found = marks_of(context).filter(state__in=states or Delivery.values)
    found = found.order_by("-state", "-column_id", "-due_at", "-id")
    return found.prefetch_related("student", "column__assignment")


def backlog() -> Backlog:
    """Without the platforms that are switched off."""
    marks = LtiMark.objects.filter(column__context__platform__enabled=True)
    owed = marks.filter(state=Delivery.OWED).aggregate(count=Count("id"), since=Min("owed_since"))
    waited = (timezone.now() - owed["since"]).total_seconds() if owed["since"] else 0.0
    return Backlog(owed["count"], marks.filter(state=Delivery.REFUSED).count(), max(waited, 0.0))
