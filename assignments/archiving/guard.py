"""Keeps an archived course read-only, on every route that is not named here.

A request names what it changes in its address or in its body, so only its view knows the course.
But a view begins by looking that thing up among those that the caller may see. So the first row of
any course that a writing request loads is its subject, and an archived one ends the request there.
That tells a stranger nothing, and needs no word from a new route or a new model.
"""

from collections import deque
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from http import HTTPStatus
from typing import Any

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db.models import ForeignKey, Model, QuerySet
from django.db.models.signals import post_init
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from assignments.courses.models import Course
from assignments.prepared import prepared

READING = ("GET", "HEAD", "OPTIONS")
# Routes that may load an archived course's rows and still write. One with a method is open to that
# method alone.
STILL_OPEN = {
    # They are about an account, whatever its courses.
    *("sign-in", "account_login", "account_reset_password", "account_reset_password_from_key"),
    *("openid_connect_callback", "account", "api:me", "api:password", "api:token-list"),
    "api:course-creators",
    *("notices", "notice-follow", "api:notice-read-one", "api:notice-read-all"),
    # They decide who may read it.
    *("person-link", "course-invitations", "api:course-links", "api:course-mail"),
    *("api:enrolment-link", "api:enrolment-mail", "person-remove", "DELETE api:enrolment-detail"),
    *("course-lti-unlink", "DELETE api:course-lti"),
    # They let its readers in from a platform, and refuse all else themselves.
    *("lti-launch", "lti-arrival", "lti-pick"),
    # They are what it is kept for.
    *("course-archive", "course-copy", "course-zip", "api:course-archive", "api:course-copy"),
}

_awaits_subject: ContextVar[bool] = ContextVar("awaits_subject", default=False)


class Archived(PermissionDenied):
    """An attempt to change an archived course."""


def why_read_only(course: Course) -> str:
    """Blank unless it is archived."""
    if not course.archived:
        return ""
    reason = _(
        "The course “%(course)s” is archived, so nothing in it can be handed in or changed. "
        "Its instructor can restore it."
    )
    return reason % {"course": course}


class ReadOnlyArchives:
    """The middleware."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response
        for model in _ways_to_a_course():
            post_init.connect(_check_subject, model)

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            return self._get_response(request)
        finally:
            _awaits_subject.set(False)

    def process_view(self, request: HttpRequest, *view: Any) -> None:
        route = request.resolver_match.view_name if request.resolver_match else ""
        is_open = route in STILL_OPEN or f"{request.method} {route}" in STILL_OPEN
        _awaits_subject.set(request.method not in READING and not is_open)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """For a page. The API has answered by now."""
        if not isinstance(error, Archived):
            return None
        context = {"reason": str(error)}
        return render(request, "archiving/refusal.html", context, status=HTTPStatus.FORBIDDEN)


def _check_subject(sender: type[Model], instance: Model, **_signal: Any) -> None:
    if not _awaits_subject.get() or instance.pk is None:
        return
    _awaits_subject.set(False)
    for course in _if_archived(model=sender, pk=instance.pk):
        raise Archived(why_read_only(Course.objects.get(pk=course)))


@prepared
def _if_archived(model: type[Model], pk: int) -> QuerySet[Any, int]:
    """The id of a row's course."""
    way = _ways_to_a_course()[model]
    found = model._base_manager.filter(pk=pk, **{f"{way}archived_at__isnull": False})
    return found.order_by().values_list(f"{way}id", flat=True)


@cache
def _ways_to_a_course() -> dict[type[Model], str]:
    """For each model whose rows belong to a course, the shortest prefix of lookups in it."""
    keys = [
        (model, field)
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, ForeignKey) and not field.null
    ]
    ways: dict[type[Model], str] = {Course: ""}
    reached: deque[type[Model]] = deque(ways)
    while reached:
        parent = reached.popleft()
        for model, key in keys:
            if key.related_model is parent and model not in ways:
                ways[model] = f"{key.name}__{ways[parent]}"
                reached.append(model)
    return ways
