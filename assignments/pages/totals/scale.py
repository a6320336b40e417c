"""The staff's page for the scale and every assignment's points."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.courses.actions import require_instructor
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.publishing.frame import show_refusal
from assignments.pages.totals.forms import PointsForm, ScaleForm
from assignments.totals.actions import set_points, set_scale
from assignments.totals.reading import scheme_of


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def edit(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    sent = ""
    if request.method == "POST":
        require_instructor(user, course)
        sent = "points" if request.POST.get("form") == "points" else "scale"
    scheme = scheme_of(course)
    form = ScaleForm(request.POST if sent == "scale" else None, scheme.scale)
    points = PointsForm(request.POST if sent == "points" else None, scheme)
    if points.is_valid():
        try:
            set_points(user, course, points.changes())
        except ValidationError as error:
            show_refusal(points, error)
    if form.apply(set_scale, user, course) or points.is_valid():
        messages.success(request, _("The changes are saved."))
        return redirect("course-scale", pk)
    context = {"scale_form": form, "points_form": points, "scheme": scheme}
    return render(
        request, "totals/scale.html", course_frame(user, course, "course-scores") | context
    )
