"""An assignment's sittings: adding a resit, and choosing for whom it is set."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.pages.access import signed_in
from assignments.pages.publishing import frame
from assignments.pages.publishing.choices import IdsField
from assignments.pages.publishing.forms import CourseForm, DetailsForm
from assignments.publishing.models import Assignment
from assignments.publishing.sittings import sittings_of
from assignments.resits.actions import add_resit, candidates_of, choose_candidates


class CandidatesForm(CourseForm):
    students = IdsField(_("Only for these students. Tick nobody to set it for everyone."))

    def clean_students(self) -> list[int] | None:
        return self.cleaned_data["students"] or None


class ResitForm(DetailsForm, CandidatesForm):
    title = forms.CharField(
        label=_("Title"),
        max_length=200,
        required=False,
        help_text=_("Blank for the same title, marked as a resit."),
    )

    def __init__(self, data: Any, assignment: Assignment) -> None:
        super().__init__(data, assignment)
        for name in ("title", "due_at", "closes_at"):
            self.fields[name].initial = None
        self.fields["published_at"].initial = timezone.now()
        # A lab needs a title of its own, but its resit does not.
        self.fields["title"].required = False
        self.fields["title"].help_text = self.base_fields["title"].help_text


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def resit(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    """A first sitting's page adds resits, and a resit's chooses its students."""
    assignment = frame.staff_assignment(request, user, pk)
    form: CandidatesForm
    if assignment.resit_of_id:
        form = CandidatesForm(frame.posted(request), assignment.course)
        form.fields["students"].initial = candidates_of(assignment)
    else:
        form = ResitForm(frame.posted(request), assignment)
    if form.is_valid():
        try:
            return _save(request, user, assignment, form.cleaned_data)
        except ValidationError as error:
            frame.show_refusal(form, error)
    sittings = sittings_of(assignment)
    return frame.render_tab(request, user, assignment, "resit", form=form, sittings=sittings)


def _save(
    request: HttpRequest, user: User, assignment: Assignment, given: dict[str, Any]
) -> HttpResponse:
    if assignment.resit_of_id:
        choose_candidates(user, assignment, **given)
        messages.success(request, _("The assignment is saved."))
        return redirect("assignment-resit", assignment.pk)
    added = add_resit(user, assignment, **given)
    messages.success(request, _("“%(title)s” is added.") % {"title": added})
    return redirect("assignment-edit", added.pk)
