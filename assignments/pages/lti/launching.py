"""A launch's way: login, the signed POST, and then a window of our own that is signed in.

The POST comes from another site, and so without our cookies. It only redirects: the GET that
follows has them, in a window. A frame may have none at all, and is offered a window.
"""

from datetime import timedelta
from http import HTTPStatus

from django.conf import settings
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.middleware.csrf import rotate_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.courses.permissions import can_review, role_in
from assignments.lti import launching
from assignments.lti.launching import Launch, Refused
from assignments.lti.linking import note_launch
from assignments.lti.names import named_assignments
from assignments.lti.people.arriving import require_welcome
from assignments.lti.platforms.actions import tool_at
from assignments.pages.accounts.sessions import CREDENTIAL, SIGNED_IN_AT
from assignments.pages.lti.framing import absolute_for, framed, showing_refusals
from assignments.pages.lti.picking import picker
from assignments.pages.lti.settling import Question, Settled, settle
from assignments.publishing.permissions import visible_marked

COOKIE_PATH = "/lti/"
FRAMES = ("iframe", "frame")
# Time to use an invitation and come back through the platform. An older session may be that of
# somebody who has left a shared computer.
SIGN_IN_COUNTS_FOR = timedelta(minutes=15)


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
@showing_refusals
def login(request: HttpRequest) -> HttpResponse:
    given = request.POST if request.method == "POST" else request.GET
    begun = launching.begin_login(given, tool_at(absolute_for(request)).launch_url)
    return _with_cookie(HttpResponseRedirect(begun.url), begun.launch, begun.cookie)


@csrf_exempt
@require_POST
@showing_refusals
def launch(request: HttpRequest) -> HttpResponse:
    if error := request.POST.get("error_description") or request.POST.get("error"):
        raise Refused(_("The platform did not sign you in: %(error)s") % {"error": error[:200]})
    verified = launching.verify(request.POST.get("state", ""), request.POST.get("id_token", ""))
    if context := verified.context():
        note_launch(context, verified)
    require_welcome(verified, context)
    if verified.message.is_picking:
        return picker(request, verified, launching.issue_ticket(verified))
    if _is_in_a_frame(request, verified):
        values = {"launch": verified, "ticket": launching.issue_ticket(verified)}
        return framed("lti/window.html", values, verified.origins)
    return _to_arrival(verified)


@csrf_exempt
@require_POST
@showing_refusals
def window(request: HttpRequest) -> HttpResponse:
    """Only from our own page, or a stranger's could sign the visitor in as that stranger."""
    own = {absolute_for(request)("/").rstrip("/"), *settings.CSRF_TRUSTED_ORIGINS}
    if "Origin" in request.headers and request.headers["Origin"] not in own:
        raise Refused(_("This launch could not be verified (%(what)s).") % {"what": "Origin"})
    moved, cookie = launching.move_to_window(request.POST.get("ticket", ""))
    return _with_cookie(_to_arrival(moved), moved.pk, cookie)


@require_http_methods(["GET", "HEAD", "POST"])
@showing_refusals
def arrival(request: HttpRequest, pk: int) -> HttpResponse:
    own = launching.with_cookie(pk, request.COOKIES.get(_cookie_name(pk), ""))
    outcome = settle(own, request.POST, _just_signed_in(request, own))
    if isinstance(outcome, Question):
        return render(request, outcome.template, outcome.values | {"base": "base.html"})
    launching.end_in_window(own)
    _sign_in(request, outcome)
    response = redirect(_destination(request, own, outcome))
    response.delete_cookie(_cookie_name(pk), COOKIE_PATH)
    return response


def _cookie_name(pk: int) -> str:
    return f"lti-{pk}"


def _with_cookie(response: HttpResponse, pk: int, cookie: str) -> HttpResponse:
    response.set_cookie(
        _cookie_name(pk),
        cookie,
        max_age=launching.LOGIN_LASTS + launching.LAUNCH_LASTS,
        path=COOKIE_PATH,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def _to_arrival(own: Launch) -> HttpResponse:
    return HttpResponseRedirect(reverse("lti-arrival", args=[own.pk]), status=HTTPStatus.SEE_OTHER)


def _is_in_a_frame(request: HttpRequest, own: Launch) -> bool:
    if destination := request.headers.get("Sec-Fetch-Dest"):
        return destination in FRAMES
    return own.message.shown_in in FRAMES and _cookie_name(own.pk) not in request.COOKIES


def _just_signed_in(request: HttpRequest, own: Launch) -> User | None:
    user, since = request.user, (own.verified_at - SIGN_IN_COUNTS_FOR).timestamp()
    if isinstance(user, User) and request.session.get(SIGNED_IN_AT, 0) >= since:
        return user
    return None


def _sign_in(request: HttpRequest, settled: Settled) -> None:
    """Not by Django's `login`: the time that it stores would pass for an activated account."""
    holder, present = settled.holder, request.user
    is_same = isinstance(present, User) and present.pk == holder.pk
    # A password's session opens more, and the person would miss their other courses.
    if isinstance(present, User) and is_same and role_in(present, settled.context.course):
        return
    assert holder.credential is not None
    request.session.flush()
    request.session[auth.SESSION_KEY] = str(holder.pk)
    request.session[auth.HASH_SESSION_KEY] = holder.get_session_auth_hash()
    request.session[CREDENTIAL] = holder.credential.pk
    rotate_token(request)


def _destination(request: HttpRequest, own: Launch, settled: Settled) -> str:
    course, name = settled.context.course, own.message.link_name
    is_staff = can_review(settled.holder, course)
    if own.message.is_picking:
        messages.success(request, _("Now go back to the platform's window and choose Continue."))
    elif name:
        found = named_assignments(course).get(name)
        if found and visible_marked(settled.holder).filter(pk=found.pk).exists():
            return found.get_absolute_url()
        if is_staff:
            missing = _("The link names “%(name)s”, which this course does not have yet.")
            messages.warning(request, missing % {"name": name})
            return reverse("course-tasks", args=[course.pk])
        messages.info(request, _("That assignment is not open to you yet."))
    return reverse("course-lti", args=[course.pk]) if is_staff else reverse("home")
