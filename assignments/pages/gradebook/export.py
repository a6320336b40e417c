from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.ordering import groups_in
from assignments.gradebook.export import Layout, Unit, WithTotal, export_gradebook
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.forms import ActionForm
from assignments.templatetags.totals import amount
from assignments.totals.reading import scheme_of


class ExportForm(ActionForm):
    layout = forms.ChoiceField(label=_("Format"), choices=Layout.choices)
    unit = forms.ChoiceField(label=_("Scores"), choices=Unit.choices, required=False)
    total = forms.ChoiceField(label=_("Course total"), choices=WithTotal.choices, required=False)

    def __init__(self, course: Course, data: QueryDict | None) -> None:
        super().__init__(data)
        groups = [("", _("All groups")), *((name, name) for name in groups_in(course))]
        self.fields["group"] = forms.ChoiceField(label=_("Group"), required=False, choices=groups)
        scheme = scheme_of(course)
        choices = [(a.pk, f"{a} ({amount(scheme.points_of(a))})") for a in scheme.released]
        self.fields["assignment"] = forms.TypedMultipleChoiceField(
            label=_("Assignments, with their points"),
            coerce=int,
            choices=choices,
            initial=[pk for pk, _label in choices],
            # An address with no choice means all of them. A form with no tick must not.
            required=bool(choices and data and "ticked" in data and data.get("total") != "only"),
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose at least one assignment.")},
        )
        self.order_fields(["layout", "group"])

    def clean(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value}


@require_safe
@signed_in
def export(request: HttpRequest, user: User, pk: int) -> HttpResponseBase:
    course = reviewed_course(user, pk)
    form = ExportForm(course, request.GET if "layout" in request.GET else None)
    if "none" in request.GET:
        form.initial["assignment"] = []
    if file := form.apply(export_gradebook, user, course):
        return file.response()
    return render(
        request,
        "gradebook/export.html",
        course_frame(user, course, "course-scores") | {"form": form},
    )
