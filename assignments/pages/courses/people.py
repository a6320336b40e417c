from copy import copy
from typing import Any

from allauth.utils import build_absolute_uri
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.courses.actions import enrol, require_instructor, unenrol
from assignments.courses.models import Enrolment, Role
from assignments.courses.ordering import ByName
from assignments.courses.people import in_doubt, matching, with_doubts
from assignments.courses.permissions import can_review, visible_enrolments
from assignments.invitations.actions import not_activated
from assignments.invitations.corrections import correct_person
from assignments.pages.access import signed_in
from assignments.pages.accounts.forms import ask_confirmation_if_refused
from assignments.pages.courses import forms
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.pagination import page_of


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def people(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if request.method == "POST":
        require_instructor(user, course)
    form = forms.AddPersonForm(request.POST or None)
    if added := form.apply(enrol, user, course):
        messages.success(request, _("%(name)s is enrolled.") % {"name": added.user})
        return redirect("course-person", added.pk)
    ask_confirmation_if_refused(form)

    everyone = course.enrolments.select_related("user")
    doubtful = in_doubt(everyone).filter(joined_by_code=False)
    found = doubtful if "unconfirmed" in request.GET else with_doubts(everyone)
    if "locked" in request.GET:
        found = found.filter(locked=True)
    if (role := request.GET.get("role")) in Role.values:
        found = found.filter(role=role)
    found = matching(found, request.GET.get("q", ""))
    context = course_frame(user, course) | {
        "form": form,
        "page": page_of(request, ByName(found, first="role")),
        "roles": Role.choices,
        "doubtful": doubtful.filter(locked=False).count(),
        "locked": everyone.filter(locked=True, platform_credential=None).count(),
        "waiting": not_activated(course).size(),
        "sends_mail": settings.OPTGRADE_SENDS_MAIL,
        "join_page": build_absolute_uri(request, reverse("course-join")),
    }
    return render(request, "courses/people.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def person(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    enrolment = managed_enrolment(user, pk)
    posted = {request.POST.get("form", "place"): request.POST or None}
    place = {name: getattr(enrolment, name) for name in ("role", "group", "other_groups")}
    form = forms.PersonForm(posted.get("place"), initial=place)
    named = {"full_name": enrolment.user.full_name, "email": enrolment.user.email}
    correction = forms.CorrectionForm(posted.get("correction"), initial=named)
    form.apply(_change_place, user, enrolment)
    # A copy, so that a refused correction does not show in the page's heading.
    correction.apply(correct_person, user, copy(enrolment))
    if form.is_valid() or correction.is_valid():
        messages.success(request, _("The changes are saved."))
        return _back(user, enrolment)
    if not in_doubt(Enrolment.objects.filter(pk=pk)).exists():
        ask_confirmation_if_refused(form)
    context = course_frame(user, enrolment.course, "course-people") | {
        "enrolment": enrolment,
        "correction": correction,
        "form": form,
        "sends_mail": settings.OPTGRADE_SENDS_MAIL,
    }
    return render(request, "courses/person.html", context)


@signed_in
@require_POST
def remove(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    enrolment = managed_enrolment(user, pk)
    try:
        unenrol(user, enrolment)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        messages.success(request, _("%(name)s is removed.") % {"name": enrolment.user})
    return _back(user, enrolment)


def managed_enrolment(user: User, pk: int) -> Enrolment:
    enrolment = get_object_or_404(with_doubts(visible_enrolments(user)), pk=pk)
    require_instructor(user, enrolment.course)
    return enrolment


def _change_place(user: User, enrolment: Enrolment, other_groups: str, **fields: Any) -> None:
    enrol(user, enrolment.course, enrolment.user.email, groups=other_groups.splitlines(), **fields)


def _back(user: User, enrolment: Enrolment) -> HttpResponse:
    # An instructor may just have stepped down.
    if can_review(user, enrolment.course):
        return redirect("course-people", enrolment.course_id)
    return redirect("home")
