"""For staff: a lab's teams, and one team."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.courses.ordering import ByName
from assignments.labs.models import Lab
from assignments.labs.team_rules import TEAM_RULES, change_team_rules
from assignments.pages.access import signed_in
from assignments.pages.forms import ActionForm
from assignments.pages.labs.frame import staff_lab
from assignments.pages.pagination import page_of
from assignments.pages.publishing.frame import render_tab
from assignments.pages.teams import forms
from assignments.teaming import actions, many, rules
from assignments.teams.permissions import visible_teams

MANY = {"list": many.teams_from_list, "random": many.teams_at_random, "like": many.teams_as_in}
# More would slow the page. The rest come up as these get teams.
MOST_UNPLACED = 300


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def listing(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    asked = request.POST.get("action", "")
    sent = {asked: request.POST}.get
    shown: dict[str, ActionForm] = {
        "rules": forms.TeamRulesForm(
            sent("rules"), initial={name: getattr(lab, name) for name in TEAM_RULES}
        ),
        "create": forms.NewTeamForm(sent("create")),
        "list": forms.ListForm(sent("list")),
        "random": forms.RandomForm(sent("random"), initial={"size": lab.team_size}),
        "like": forms.LikeForm(sent("like"), _other_labs(lab)),
    }
    if asked in shown and (done := _apply(user, lab, asked, shown[asked])):
        messages.success(request, done)
        return redirect("lab-teams", lab.pk)
    context = _unplaced(lab) | {
        "lab": lab,
        "forms": shown,
        "refused": shown.get(asked),
        "page": page_of(request, visible_teams(user).filter(assignment=lab.pk)),
    }
    return render_tab(request, user, lab.assignment, "teams/listing", **context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def one_team(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    team = get_object_or_404(visible_teams(user), pk=pk)
    lab = staff_lab(request, user, team.assignment_id)
    asked = request.POST.get("action", "")
    name = forms.NameForm(request.POST if asked == "rename" else None, initial={"name": team.name})
    member = forms.MemberForm(request.POST)
    changes = {
        "rename": (name, actions.rename_team),
        "add": (member, actions.add_member),
        "remove": (member, actions.remove_member),
        "delete": (ActionForm(request.POST), actions.delete_team),
    }
    refused = None
    if asked in changes:
        refused, change = changes[asked]
        refused.apply(change, user, team)  # type: ignore[arg-type]
        if not refused.errors:
            remains = visible_teams(user).filter(pk=pk).exists()
            done = _("The team is saved.") if remains else _("The team is deleted.")
            messages.success(request, done)
            return redirect("team", pk) if remains else redirect("lab-teams", lab.pk)
    context = _unplaced(lab) | {
        "lab": lab,
        "team": team,
        "name_form": name,
        "refused": refused,
        "has_uploads": team.uploads.exists(),
    }
    return render_tab(request, user, lab.assignment, "teams/team", **context)


def _apply(user: User, lab: Lab, asked: str, form: ActionForm) -> str:
    """What to say if it worked."""
    if asked in MANY:
        made = form.apply(MANY[asked], user, lab)  # type: ignore[arg-type]
        return "" if made is None else _("New teams: %(count)s.") % {"count": len(made)}
    if asked == "create":
        return _("The team is saved.") if form.apply(actions.create_team, user, lab) else ""
    form.apply(change_team_rules, user, lab)
    return "" if form.errors else _("The rules for teams are saved.")


def _unplaced(lab: Lab) -> dict[str, object]:
    if lab.team_size == 1:
        return {}
    students = rules.without_team(lab)
    found = ByName(students.select_related("user"))
    fresh = set(rules.unstarted(lab, students).values_list("user", flat=True))
    return {
        "unplaced": [(each, each.user_id not in fresh) for each in found[:MOST_UNPLACED]],
        "unplaced_count": len(found),
    }


def _other_labs(lab: Lab) -> list[tuple[int, str]]:
    with_teams = lab.assignment.course.assignments.filter(teams__isnull=False).exclude(pk=lab.pk)
    labs = lab.assignment.course.assignments.filter(pk__in=with_teams.values("pk"))
    return [(each.pk, str(each)) for each in labs.defer("statements")]
