from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.accounts.permissions import can_create_course, require
from assignments.courses import joining
from assignments.courses.actions import create_course, edit_course, require_instructor
from assignments.pages.access import signed_in
from assignments.pages.courses.forms import CourseForm
from assignments.pages.courses.frame import course_frame, reviewed_course


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def create(request: HttpRequest, user: User) -> HttpResponse:
    require(can_create_course(user), _("You may not create courses."))
    form = CourseForm(request.POST or None, initial={"time_zone": settings.TIME_ZONE})
    if course := form.apply(create_course, user):
        messages.success(request, _("The course is created. Now add its people."))
        return redirect("course-people", course.pk)
    return render(request, "courses/create.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def edit(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    initial = {"title": course.title, "time_zone": course.time_zone}
    form = CourseForm(request.POST or None, initial=initial)
    form.apply(edit_course, user, course)
    if form.is_valid():
        messages.success(request, _("The course is saved."))
        return redirect("course-settings", pk)
    for field in form.fields.values():
        field.disabled = course.archived
    context = course_frame(user, course) | {"form": form, "can_copy": can_create_course(user)}
    return render(request, "courses/settings.html", context)


@signed_in
@require_POST
def join_code(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    change = joining.switch_code_off if "off" in request.POST else joining.rotate_code
    change(user, reviewed_course(user, pk))
    return redirect("course-people", pk)
