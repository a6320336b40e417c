"""The questions between a launch and its page: which course, and which account."""

from typing import Any, NamedTuple

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.lti.launching import Launch
from assignments.lti.linking import Founder
from assignments.lti.models import LtiContext
from assignments.lti.people import arriving
from assignments.lti.people.joining import join_by_sign_in
from assignments.pages.copying.views import CopyForm
from assignments.pages.courses.forms import CourseForm
from assignments.pages.forms import ActionForm


class Question(NamedTuple):
    template: str
    values: dict[str, Any]


class Settled(NamedTuple):
    context: LtiContext
    holder: User


class LinkForm(ActionForm):
    def __init__(self, courses: QuerySet[Course], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.has_choices = courses.exists()
        course = forms.ModelChoiceField(courses, label=_("Course"), empty_label=None)
        self.fields = {"course": course, **self.fields}


class LastTermForm(LinkForm, CopyForm):
    days = None  # type: ignore[assignment]
    with_staff = None  # type: ignore[assignment]


def settle(launch: Launch, posted: QueryDict, signed_in: User | None) -> Settled | Question:
    """`signed_in` is the account that this browser has just signed in to by other means."""
    context, step = launch.context(), posted.get("step")
    arriving.require_welcome(launch, context)
    shared = {"launch": launch, "signed_in": signed_in}
    if context is None:
        context, offered = _set_up(launch, posted, signed_in)
        if context is None:
            return Question("lti/setup.html", shared | offered)
    person, errors = launch.message.person, []
    if step == "join" and signed_in:
        try:
            join_by_sign_in(signed_in, context, person)
        except ValidationError as refusal:
            errors = refusal.messages
    apart = step == "apart"
    must_ask = errors or (not apart and arriving.may_have_account(context, person, signed_in))
    if must_ask or not (holder := arriving.admit(context, person, apart=apart)):
        return Question("lti/joining.html", shared | {"errors": errors})
    return Settled(context, holder)


def _set_up(
    launch: Launch, posted: QueryDict, signed_in: User | None
) -> tuple[LtiContext | None, dict[str, Any]]:
    founder = Founder(launch, signed_in)
    last_term = founder.last_term()
    initial = {"title": launch.message.context_title, "time_zone": settings.TIME_ZONE}

    def of(step: str, **more: Any) -> dict[str, Any]:
        data = posted if posted.get("step") == step else None
        return {"data": data, "prefix": step, "initial": initial | more}

    create = CourseForm(**of("create"))
    link = LinkForm(founder.free_courses(), **of("link"))
    copy = LastTermForm(founder.courses(), **of("copy", course=last_term))
    context = create.apply(founder.create) or link.apply(founder.link) or copy.apply(founder.copy)
    return context, {"create": create, "link": link, "copy": copy, "last_term": last_term}
