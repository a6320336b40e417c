from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.bundles.actions import Attempts, zip_submissions
from assignments.courses.models import Course
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.forms import ActionForm
from assignments.pages.publishing.frame import posted


class ZipForm(ActionForm):
    attempts = forms.ChoiceField(label=_("Attempts"), choices=Attempts.choices)

    def __init__(self, request: HttpRequest, course: Course) -> None:
        super().__init__(posted(request), initial={"assignment": request.GET.get("assignment")})
        marked = {str(each.pk): each for each in course.assignments.marked().defer("statements")}
        self.fields["assignment"] = forms.TypedChoiceField(
            label=_("Assignment"),
            choices=[("", _("All assignments")), *((pk, str(each)) for pk, each in marked.items())],
            coerce=marked.__getitem__,
            empty_value=None,
            required=False,
        )
        self.order_fields(["assignment"])


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def download(request: HttpRequest, user: User, pk: int) -> HttpResponseBase:
    course = reviewed_course(user, pk)
    form = ZipForm(request, course)
    if file := form.apply(zip_submissions, user, course):
        return file.response()
    context = course_frame(user, course, "course-submissions") | {"form": form}
    return render(request, "bundles/download.html", context)
