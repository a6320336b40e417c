"""A student's page of what their total is made of."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.permissions import visible_courses
from assignments.pages.access import signed_in
from assignments.totals.reading import own_totals, scale_of


@require_safe
@signed_in
def total(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = get_object_or_404(visible_courses(user), pk=pk)
    own = own_totals(user).get(course.pk)
    if own is None:
        return redirect("course-scale", pk)
    context = {"course": course, "total": own, "scale": scale_of(course)}
    return render(request, "totals/own.html", context)
