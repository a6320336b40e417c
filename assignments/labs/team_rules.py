"""How large a lab's teams may be, and who forms them."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.labs.locking import locked
from assignments.labs.models import Lab
from assignments.publishing.actions import require_instructor
from assignments.teams.models import MAX_TEAM_SIZE

TEAM_RULES = ("team_size", "students_form_teams")


def check_team_size(size: int) -> None:
    if not 1 <= size <= MAX_TEAM_SIZE:
        refusal = _("Give a team size from 1 to %(most)s.") % {"most": MAX_TEAM_SIZE}
        raise ValidationError({"team_size": refusal})


@transaction.atomic
def change_team_rules(
    actor: User, lab: Lab, team_size: int | None = None, students_form_teams: bool | None = None
) -> None:
    """None leaves a rule as it is. No team is split: a size below a team's is refused."""
    require_instructor(actor, lab.assignment.course)
    stored = locked(lab)
    if team_size not in (None, stored.team_size):
        _resize(actor, stored, team_size or 0)
    if students_form_teams not in (None, stored.students_form_teams):
        stored.students_form_teams = bool(students_form_teams)
        template = (
            gettext_noop("Let students form their own teams in “%(lab)s”.")
            if students_form_teams
            else gettext_noop("Stopped students from forming teams in “%(lab)s”.")
        )
        record(actor, stored.assignment.course, "teams.rules", template, lab=stored.assignment)
    stored.save(update_fields=TEAM_RULES)
    lab.team_size, lab.students_form_teams = stored.team_size, stored.students_form_teams


def _resize(actor: User, lab: Lab, size: int) -> None:
    check_team_size(size)
    teams = lab.assignment.teams
    if larger := teams.annotate(size=Count("memberships")).filter(size__gt=size).first():
        refusal = _("“%(team)s” has more members than that. Remove some, or delete the team.")
        raise ValidationError({"team_size": refusal % {"team": larger}})
    if size == 1:
        teams.all().delete()
    template = gettext_noop("Changed the greatest team size of “%(lab)s” from %(old)s to %(new)s.")
    values = {"lab": lab.assignment, "old": lab.team_size, "new": size}
    record(actor, lab.assignment.course, "teams.rules", template, **values)
    lab.team_size = size
