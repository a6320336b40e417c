from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.gradebook.export import Layout, export_gradebook, groups_of
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course


class ExportForm(forms.Form):
    layout = forms.ChoiceField(label=_("Format"), choices=Layout.choices)

    def __init__(self, course: Course, data: dict[str, str] | None) -> None:
        super().__init__(data)
        choices = [("", _("All groups")), *((name, name) for name in groups_of(course))]
        self.fields["group"] = forms.ChoiceField(label=_("Group"), required=False, choices=choices)


@require_safe
@signed_in
def export(request: HttpRequest, user: User, pk: int) -> HttpResponseBase:
    course = reviewed_course(user, pk)
    form = ExportForm(course, request.GET.dict() if "layout" in request.GET else None)
    if form.is_valid():
        try:
            return export_gradebook(user, course, **form.cleaned_data).response()
        except ValidationError as error:
            form.add_error(None, error.messages)
    return render(
        request,
        "gradebook/export.html",
        course_frame(user, course, "course-scores") | {"form": form},
    )
