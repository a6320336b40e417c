"""What the editor's script asks of the site. The answers are JSON."""

from collections.abc import Callable
from functools import wraps
from http import HTTPStatus

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.accounts.rate_limits import TooOften
from assignments.archiving.guard import Archived
from assignments.pages.access import View, signed_in
from assignments.pages.practice.result import shown_run
from assignments.practice.actions import practise
from assignments.practice.drafts import DraftConflict, draft_of, save_draft
from assignments.practice.models import Draft
from assignments.practice.permissions import practice_or_404
from assignments.practice.results import practice_plot
from assignments.publishing.permissions import visible_assignments
from assignments.reporting.plots import plot_response
from worker.plots.kinds import Theme

OWNER_HEADER = "X-Editor-Owner"


def for_the_editor(view: Callable[..., JsonResponse]) -> View:
    """`signed_in`, with a use case's refusal as JSON."""

    @wraps(view)
    def answering(request: HttpRequest, user: User, pk: int) -> JsonResponse:
        # On a shared computer a tab outlives its session, and another person may have signed in.
        owner = request.headers.get(OWNER_HEADER, str(user.pk))
        require(owner == str(user.pk), _("This page was opened under another account."))
        try:
            return view(request, user, pk)
        except Archived as refusal:
            # The script takes 403 for a session that has ended.
            return JsonResponse({"detail": str(refusal)}, status=HTTPStatus.BAD_REQUEST)
        except ValidationError as refusal:
            too_often = isinstance(refusal, TooOften)
            status = HTTPStatus.TOO_MANY_REQUESTS if too_often else HTTPStatus.BAD_REQUEST
            return JsonResponse({"detail": " ".join(refusal.messages)}, status=status)

    return signed_in(answering)


@require_http_methods(["GET", "HEAD", "POST"])
@for_the_editor
def draft(request: HttpRequest, user: User, pk: int) -> JsonResponse:
    """The stored draft, also after a save that was refused for a conflict."""
    assignment = get_object_or_404(visible_assignments(user), pk=pk)
    if request.method != "POST":
        return _stored(draft_of(user, assignment))
    revision = forms.IntegerField(min_value=0).clean(request.POST.get("revision"))
    try:
        return _stored(save_draft(user, assignment, _code(request, "text"), revision))
    except DraftConflict as conflict:
        return _stored(conflict.stored, HTTPStatus.CONFLICT)


@require_POST
@for_the_editor
def start(request: HttpRequest, user: User, pk: int) -> JsonResponse:
    assignment = get_object_or_404(visible_assignments(user), pk=pk)
    run = practise(user, assignment, source=_code(request, "source"))
    return JsonResponse(shown_run(run), status=HTTPStatus.CREATED)


@require_safe
@for_the_editor
def progress(request: HttpRequest, user: User, pk: int) -> JsonResponse:
    return JsonResponse(shown_run(practice_or_404(user, pk)))


@require_safe
@signed_in
def plot(request: HttpRequest, user: User, pk: int, case: str, plot: str) -> HttpResponse:
    run = practice_or_404(user, pk)
    theme: Theme = "dark" if request.GET.get("theme") == "dark" else "light"
    return plot_response(practice_plot(run, case, plot, theme))


def _code(request: HttpRequest, field: str) -> str:
    return str(forms.CharField(required=False, strip=False).clean(request.POST.get(field)))


def _stored(draft: Draft, status: int = HTTPStatus.OK) -> JsonResponse:
    return JsonResponse({"text": draft.text, "revision": draft.revision}, status=status)
