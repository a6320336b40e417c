"""Joining a course by its code, with a new account if need be."""

from django.contrib import messages
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.accounts.rate_limits import JOIN
from assignments.courses import joining
from assignments.courses.permissions import role_in
from assignments.pages.accounts.adapters import PENDING_CODE
from assignments.pages.accounts.entry import admitted, provider_name
from assignments.pages.courses.forms import CodeForm, SignUpForm


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def join(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("code", "")
    data = request.POST or None
    enrolment = None
    if isinstance(request.user, User):
        form = CodeForm(data, initial={"code": code})
        if admitted(JOIN, request, form, request.user.email):
            enrolment = form.apply(joining.join, request.user)
    else:
        form = SignUpForm(data, initial={"code": code})
        if admitted(JOIN, request, form) and (enrolment := form.apply(joining.sign_up)):
            login(request, enrolment.user)
    if enrolment:
        named = {"course": enrolment.course}
        if isinstance(request.user, User) and role_in(request.user, enrolment.course):
            messages.success(request, _("You are in %(course)s.") % named)
        else:
            waiting = _("You are on the list of %(course)s. Ask its instructor for your link.")
            messages.info(request, waiting % named)
        return redirect("home")
    course = joining.course_with_code(code)
    if course and provider_name():
        request.session[PENDING_CODE] = course.join_code
    context = {"form": form, "course": course, "provider": provider_name()}
    return render(request, "courses/join.html", context)
