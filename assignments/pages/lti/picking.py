"""The Deep Linking picker. Its forms carry the launch's ticket, and need no session."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from assignments.archiving.guard import why_read_only
from assignments.lti import picking
from assignments.lti.launching import Launch, Refused, with_ticket
from assignments.lti.platforms.actions import tool_at
from assignments.pages.lti.framing import absolute_for, framed, showing_refusals
from assignments.pages.lti.settling import Question, settle


@csrf_exempt
@require_POST
@showing_refusals
def pick(request: HttpRequest) -> HttpResponse:
    ticket = request.POST.get("ticket", "")
    return picker(request, with_ticket(ticket), ticket)


def picker(request: HttpRequest, launch: Launch, ticket: str) -> HttpResponse:
    picking.require_answerable(launch.message)
    step = request.POST.get("step")
    if step == "cancel":
        return _answer(launch, picking.answer(launch))
    outcome = settle(launch, request.POST, None)
    if isinstance(outcome, Question):
        return framed(outcome.template, outcome.values | {"ticket": ticket}, launch.origins)
    context, holder = outcome
    if reason := why_read_only(context.course):
        raise Refused(reason)
    values: dict[str, Any] = {"launch": launch, "ticket": ticket, "course": context.course}
    if step == "pick":
        names, url = request.POST.getlist("name"), tool_at(absolute_for(request)).launch_url
        try:
            return _answer(launch, picking.pick(holder, launch, context, names, url))
        except ValidationError as refusal:
            values["errors"] = refusal.messages
    values["choices"] = picking.choices_for(holder, context.course)
    return framed("lti/picker.html", values, launch.origins)


def _answer(launch: Launch, token: str) -> HttpResponse:
    values = {"launch": launch, "token": token}
    return framed("lti/answer.html", values, launch.origins, posts_to=launch.message.answer_origin)
