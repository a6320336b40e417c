"""A course's Platform tab: what is owed and what was refused, the roster, and who is who."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.courses.models import Role
from assignments.courses.permissions import can_review
from assignments.lti import actions
from assignments.lti.marks import figures
from assignments.lti.models import Delivery, LtiContext
from assignments.lti.people import joining, places
from assignments.lti.permissions import context_of, reviewed_members
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.pagination import page_of
from assignments.pages.regrading.responses import telling_refusals


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def overview(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    context = _context(user, pk)
    if request.method == "POST":
        with telling_refusals(request):
            count = actions.send_again(user, context, everything="everything" in request.POST)
            messages.success(request, _("Marks to be sent again: %(count)s.") % {"count": count})
        return redirect("course-lti", pk)
    values = {
        "lines": figures.lines_of(context),
        "page": page_of(request, figures.listed_marks(context, Delivery.OWED, Delivery.REFUSED)),
        "waiting": places.waiting_members(context).count(),
        "outside": places.not_joined(context).filter(role=Role.STUDENT).count(),
        "is_due": context.roster_due_at <= timezone.now(),
    }
    return _page(request, user, context, "lti/course.html", values)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def people(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    context = _context(user, pk)
    if request.method == "POST":
        with telling_refusals(request):
            count = joining.confirm_students(user, context)
            messages.success(request, _("Students confirmed: %(count)s.") % {"count": count})
        return redirect("course-lti-people", pk)
    values = {
        "page": page_of(request, places.members_of(context).order_by("is_joined", "id")),
        "waiting": places.waiting_members(context).count(),
    }
    return _page(request, user, context, "lti/people.html", values)


@signed_in
@require_POST
def member(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    found = get_object_or_404(reviewed_members(user), pk=pk)
    with telling_refusals(request):
        if "separate" in request.POST:
            joining.separate_member(user, found)
        else:
            joining.confirm_member(user, found, request.POST.get("email", ""))
        messages.success(request, _("The changes are saved."))
    return redirect("course-lti-people", found.context.course_id)


@signed_in
@require_POST
def read_roster(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    with telling_refusals(request):
        actions.ask_for_roster(user, _context(user, pk))
    return redirect("course-lti", pk)


@signed_in
@require_POST
def unlink(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    context = _context(user, pk)
    with telling_refusals(request):
        actions.unlink(user, context)
        messages.success(request, _("The course is unlinked."))
    return redirect("course-people", pk) if can_review(user, context.course) else redirect("home")


def _context(user: User, pk: int) -> LtiContext:
    return context_of(user, reviewed_course(user, pk))


def _page(
    request: HttpRequest, user: User, context: LtiContext, template: str, values: dict[str, object]
) -> HttpResponse:
    frame = course_frame(user, context.course, "course-lti")
    with timezone.override(context.course.zone):
        return render(request, template, frame | values | {"context": context})
