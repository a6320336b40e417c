"""The trail as a course's staff read it."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import AuditEvent, Course
from assignments.courses.permissions import can_review


def events_of(viewer: User, course: Course, kind: str = "") -> QuerySet[AuditEvent]:
    """Newest first. `kind` is an area, such as `regrading`, or one whole action."""
    require(can_review(viewer, course), _("Only the course's staff may see its history."))
    events = course.events.select_related("actor")
    return events.filter(Q(action=kind) | Q(action__startswith=f"{kind}.")) if kind else events


def kinds_of(events: QuerySet[AuditEvent]) -> dict[str, str]:
    """The kinds that occur among `events`, with their names in the reader's language."""
    names = {
        "course": _("Course"),
        "people": _("People"),
        "roster": _("Roster"),
        "gradebook": _("Gradebook"),
        "submissions": _("Submissions"),
        "publishing": _("Assignments"),
        "labs": _("Labs"),
        "contests": _("Contests"),
        "teams": _("Teams"),
        "schedule": _("Schedule"),
        "deadlines": _("Extensions and overrides"),
        "comments": _("Comments"),
        "regrading": _("Regrades"),
        "similarity": _("Similar submissions"),
    }
    actions = events.order_by().values_list("action", flat=True).distinct()
    kinds = sorted({action.partition(".")[0] for action in actions})
    return {kind: names.get(kind, kind) for kind in kinds}
