from dataclasses import astuple

from django import forms
from django.contrib import messages
from django.core import signing
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.roster.actions import import_roster, preview_roster, require_importer
from assignments.roster.decoding import ENCODINGS
from assignments.roster.planning import Status
from assignments.roster.reading import Entry, Roster, read_roster
from assignments.roster.sheets import MAX_BYTES

SHOWN_OF_EACH_STATUS = 300
PREVIEW_SECONDS = 24 * 3600


class RosterForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("CSV or XLSX file"),
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx"}),
    )
    encoding = forms.ChoiceField(
        label=gettext_lazy("Encoding"),
        required=False,
        choices=[("", gettext_lazy("Detect")), *ENCODINGS.items()],
    )
    domain = forms.CharField(
        label=gettext_lazy("E-mail domain (optional)"),
        required=False,
        max_length=200,
        help_text=gettext_lazy("For a file with logins but no addresses, such as example.edu."),
    )


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def roster_import(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_importer(user, course)
    uploading = request.method == "POST" and "previewed" not in request.POST
    form = RosterForm(request.POST, request.FILES) if uploading else RosterForm()
    problems = []
    try:
        if "previewed" in request.POST:
            return _confirm(request, user, course)
        if form.is_valid():
            content = form.cleaned_data.pop("file").read(MAX_BYTES + 1)
            return _preview(request, user, course, read_roster(content, **form.cleaned_data))
    except ValidationError as error:
        problems = error.messages
    context = course_frame(user, course, "course-people") | {"form": form, "problems": problems}
    return render(request, "roster/import.html", context)


def _preview(request: HttpRequest, user: User, course: Course, roster: Roster) -> HttpResponse:
    plan = preview_roster(user, course, roster)
    groups = [(status, [step for step in plan.steps if step.status == status]) for status in Status]
    rows = [astuple(entry) for entry in roster.entries]
    context = {
        "roster": roster,
        "plan": plan,
        "sections": [
            (status, len(steps), steps[:SHOWN_OF_EACH_STATUS]) for status, steps in groups if steps
        ],
        # The checked rows travel with the form, so an abandoned preview leaves nothing behind.
        "previewed": signing.dumps(rows, salt=_salt(course), compress=True),
    }
    return render(
        request, "roster/preview.html", course_frame(user, course, "course-people") | context
    )


def _confirm(request: HttpRequest, user: User, course: Course) -> HttpResponse:
    try:
        rows = signing.loads(request.POST["previewed"], salt=_salt(course), max_age=PREVIEW_SECONDS)
    except signing.BadSignature as error:
        raise ValidationError(_("This preview has expired. Upload the file again.")) from error
    plan = import_roster(user, course, Roster([Entry(*row) for row in rows]))
    done = _(
        "The roster is imported. New: %(new)s. Changed: %(changed)s. "
        "Students without an account sign in by the invitation links on this page."
    )
    messages.success(request, done % plan.counts)
    return redirect("course-people", course.pk)


def _salt(course: Course) -> str:
    return f"roster-{course.pk}"
