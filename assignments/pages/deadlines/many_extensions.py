"""Extensions for many students at once."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.deadlines.many_extensions import Grant, extend_many
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.publishing.choices import IdsField
from assignments.pages.publishing.forms import CourseForm, CourseTimeField
from assignments.pages.publishing.frame import posted
from assignments.publishing.actions import require_instructor

KEPT_NAMED = 5


class ManyExtensionsForm(CourseForm):
    days = forms.IntegerField(
        label=_("Days"),
        required=False,
        min_value=1,
        help_text=_("After the deadline of the class, or of the student's group."),
    )
    due_at = CourseTimeField(label=_("Or a fixed deadline"), required=False)
    extra_attempts = forms.IntegerField(label=_("Extra attempts"), required=False, min_value=0)
    group = forms.ChoiceField(label=_("A whole group"), required=False)
    students = IdsField(_("Or only those whom you tick"))
    assignments = IdsField(_("Assignments"))


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def extensions(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    form = ManyExtensionsForm(posted(request), course)
    form.fields["assignments"].initial = request.GET.getlist("assignment")
    if grants := form.apply(extend_many, user, course):
        _announce(request, grants)
        return redirect("course-extensions", pk)
    return render(request, "deadlines/extensions.html", {"course": course, "form": form})


def _announce(request: HttpRequest, grants: list[Grant]) -> None:
    changed = sum(each.changed for each in grants)
    text = _("Extensions given: %(changed)s. Left as they were: %(same)s.")
    messages.success(request, text % {"changed": changed, "same": len(grants) - changed})
    if kept := [each for each in grants if each.kept]:
        names = [f"{each.student} ({each.assignment})" for each in kept[:KEPT_NAMED]]
        text = _("These already had more than you gave, and keep it: %(names)s. In all: %(all)s.")
        messages.warning(request, text % {"names": "; ".join(names), "all": len(kept)})
