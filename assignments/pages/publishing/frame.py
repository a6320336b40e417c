"""What the pages that edit an assignment share."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.permissions import can_change, can_review
from assignments.publishing.actions import require_instructor
from assignments.publishing.lifecycle import MOVES_FROM
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_of_any_kind
from assignments.publishing.vetting import LimitsTooLow

# The tab above each template that is not a tab itself.
UNDER = {"labs/part": "lab-parts", "labs/answers": "lab-variants", "teams/team": "lab-teams"}


def staff_assignment(request: HttpRequest, user: User, pk: int) -> Assignment:
    """Assistants may look; only instructors may post."""
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    allowed = can_review(user, assignment.course)
    require(allowed, _("Only the course's staff may."))
    if request.method == "POST":
        require_instructor(user, assignment.course)
    return assignment


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def show_refusal(form: Form, error: ValidationError) -> None:
    """At its field where the form has that field, else at the top."""
    for field, errors in error.update_error_dict({}).items():
        form.add_error(field if field in form.fields else None, ValidationError(errors))


def offer_in(error: ValidationError) -> dict[str, object]:
    """The context in which `publishing/refusal.html` offers higher limits, if any would do."""
    if not isinstance(error, LimitsTooLow):
        return {}
    return {"offer": error.offer, "offer_query": urlencode(error.offer)}


def announce(request: HttpRequest, success: str, warnings: list[str]) -> None:
    messages.success(request, success)
    for warning in warnings:
        messages.warning(request, warning)


def render_tab(
    request: HttpRequest, user: User, assignment: Assignment, name: str, **context: object
) -> HttpResponse:
    """`name` is a template of publishing's, or one with its folder."""
    labels = {
        "assignment-edit": _("Dates and policy"),
        "assignment-statement": _("Statement"),
        "assignment-tests": _("Tests"),
    }
    if assignment.is_lab:
        del labels["assignment-tests"]
        labels |= {
            "lab-parts": _("Parts"),
            "lab-variants": _("Variants"),
            "lab-students": _("Who has which"),
            "lab-teams": _("Teams"),
            "lab-uploads": _("Uploads"),
            "lab-marks": _("Marking"),
        }
    elif assignment.is_contest:
        del labels["assignment-tests"]
        labels |= {"contest-rules": _("Rules"), "leaderboard": _("Leaderboard")}
    elif assignment.part_of_id:
        del labels["assignment-edit"]
    if not assignment.part_of_id:
        labels["assignment-resit"] = _("Resit")
    context |= {
        "assignment": assignment,
        "tabs": [
            {"url": reverse(r, args=[assignment.pk]), "label": t, "current": r == UNDER.get(name)}
            for r, t in labels.items()
        ],
        "can_manage": can_change(user, assignment.course),
        "moves": () if assignment.part_of_id else MOVES_FROM[assignment.state],
    }
    with timezone.override(assignment.course.zone):
        return render(
            request, f"{name}.html" if "/" in name else f"publishing/{name}.html", context
        )
