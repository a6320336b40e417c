"""Who may see a team."""

from django.db.models import Q, QuerySet

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses
from assignments.publishing.permissions import visible_marked
from assignments.teams.models import Team
from assignments.teams.reading import with_members


def visible_teams(user: User) -> QuerySet[Team]:
    """A student's own, and for staff all of the course's."""
    own = Q(pk__in=user.memberships.values("team"), assignment__in=visible_marked(user))
    found = Team.objects.filter(own | Q(assignment__course__in=reviewed_courses(user)))
    return with_members(found.select_related("assignment__course", "assignment__lab"))
