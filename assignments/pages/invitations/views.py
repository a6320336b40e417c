from dataclasses import astuple
from functools import partial

from allauth.utils import build_absolute_uri
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment
from assignments.csv_writer import CSV_TYPE, csv_chunks
from assignments.invitations.actions import copy_link, copy_links, mail_links
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.courses.people import managed_enrolment


@signed_in
@require_POST
def invite_one(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    enrolment = managed_enrolment(user, pk)
    if "mail" in request.POST:
        return _mail(request, user, enrolment.course, enrolment)
    try:
        invitation = copy_link(user, enrolment, partial(build_absolute_uri, request))
    except PermissionDenied as refusal:
        messages.error(request, str(refusal))
        return redirect("course-person", pk)
    context = course_frame(user, enrolment.course, "course-people") | {
        "invitation": invitation,
        "return_to": reverse("course-person", args=[pk]),
    }
    return render(request, "invitations/link.html", context)


@signed_in
@require_POST
def invite_all(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if "mail" in request.POST:
        return _mail(request, user, course)
    invitations = copy_links(user, course, partial(build_absolute_uri, request))
    header = [_("E-mail address"), _("Full name"), _("Group"), _("Link"), _("Note")]
    chunks = csv_chunks([header, *map(astuple, invitations)], marked=True)
    response = HttpResponse(chunks, content_type=CSV_TYPE)
    response["Content-Disposition"] = 'attachment; filename="invitations.csv"'
    return response


def _mail(
    request: HttpRequest, user: User, course: Course, only: Enrolment | None = None
) -> HttpResponse:
    try:
        sent = mail_links(user, course, partial(build_absolute_uri, request), only)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        done = ngettext("%(count)s message is sent.", "%(count)s messages are sent.", sent)
        messages.success(request, done % {"count": sent})
    return redirect("course-people", course.pk)
