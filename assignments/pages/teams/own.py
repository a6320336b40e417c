"""A student's own team, on the lab's page."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assignments.accounts.models import User
from assignments.labs.models import Lab
from assignments.labs.permissions import visible_labs
from assignments.pages.access import signed_in
from assignments.teaming import actions, rules
from assignments.teams.reading import team_of


def team_card(user: User, lab: Lab) -> dict[str, object]:
    """The context of `teams/card.html`."""
    if lab.team_size == 1:
        return {}
    is_student = rules.eligible(lab).filter(user=user).exists()
    may_form = is_student and lab.students_form_teams
    why_fixed = rules.why_fixed(user, lab) if may_form else ""
    return {
        "team_lab": lab,
        "team": team_of(lab, user),
        "why_fixed": why_fixed,
        "may_change_team": may_form and not why_fixed,
    }


@require_POST
@signed_in
def change(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = get_object_or_404(visible_labs(user), assignment__pk=pk)
    try:
        rules.require_free_hand(user, lab)
        return redirect(_apply(request, user, lab))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(lab.assignment)


def _apply(request: HttpRequest, user: User, lab: Lab) -> str:
    """Returns the page to show next: a code may be another lab's."""
    asked, name = request.POST.get("action"), request.POST.get("name", "")
    team, page = team_of(lab, user), lab.assignment.get_absolute_url()
    if asked == "join":
        page = actions.join_team(user, request.POST.get("code", "")).assignment.get_absolute_url()
        messages.success(request, _("You have joined the team."))
    elif asked == "create" and not team:
        actions.create_team(user, lab, name)
        messages.success(request, _("Your team is made. Give its code to your teammates."))
    elif asked == "rename" and team:
        actions.rename_team(user, team, name)
        messages.success(request, _("The team is saved."))
    elif asked == "leave" and team:
        actions.leave_team(user, team)
        messages.success(request, _("You have left the team."))
    return page
