from dataclasses import astuple
from typing import Any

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
from assignments.roster.actions import import_roster, require_importer, sift_roster
from assignments.roster.columns import Field
from assignments.roster.decoding import ENCODINGS
from assignments.roster.entries import Entry
from assignments.roster.notes import MAX_PROBLEMS, Note, Place
from assignments.roster.planning import Status
from assignments.roster.reading import Roster, survey_roster
from assignments.roster.sheets import MAX_BYTES

SHOWN_OF_EACH_STATUS = 300
PREVIEW_SECONDS = 24 * 3600
# With the checked rows, this keeps the form under Django's limit of 2.5 MB.
LONGEST_SOURCE = 1_500_000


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
    uploading = request.method == "POST" and not request.POST.keys() & {"previewed", "source"}
    form = RosterForm(request.POST, request.FILES) if uploading else RosterForm()
    problems = []
    try:
        if "source" in request.POST:
            return _preview(request, user, course, _unsigned(request, course, "source"))
        if "previewed" in request.POST:
            return _confirm(request, user, course)
        if form.is_valid():
            content = form.cleaned_data.pop("file").read(MAX_BYTES + 1)
            source = {"content": content.decode("latin-1"), **form.cleaned_data}
            return _preview(request, user, course, source)
    except ValidationError as error:
        problems = error.messages
    context = course_frame(user, course, "course-people") | {"form": form, "problems": problems}
    return render(request, "roster/import.html", context)


def _preview(
    request: HttpRequest, user: User, course: Course, source: dict[str, str]
) -> HttpResponse:
    """Or import, if that was asked and the choices still give the rows that were shown."""
    pairs = (each.partition(":") for each in request.POST.getlist("column"))
    columns = {key: field for field, _colon, key in pairs if field in Field.values}
    skip = request.POST.getlist("skip")
    content = source["content"].encode("latin-1")
    roster = survey_roster(content, source["encoding"], source["domain"], columns, skip)
    plan = sift_roster(user, course, roster)
    if "skip_bad_rows" in request.POST:
        roster.skip_problems()
    rows = [list(astuple(entry)) for entry in roster.entries]
    sound = bool(rows) and not roster.faults and not roster.problems
    if sound and "import" in request.POST and rows == _unsigned(request, course, "previewed"):
        return _confirm(request, user, course)
    # The file and its checked rows travel with the form, so a preview leaves nothing behind.
    signed = _signed(course, "source", source)
    if len(signed) > LONGEST_SOURCE:
        roster.require_sound()
        signed = ""
    groups = [(status, [step for step in plan.steps if step.status == status]) for status in Status]
    context = {
        "roster": roster,
        "plan": plan,
        "sections": [
            (status, len(steps), steps[:SHOWN_OF_EACH_STATUS]) for status, steps in groups if steps
        ],
        "problems": sorted(roster.problems, key=lambda each: each.place)[:MAX_PROBLEMS],
        "skipped": _skipped(roster, skip),
        "skip_bad_rows": "skip_bad_rows" in request.POST,
        "sheets": _sheets(roster),
        "fields": Field.choices,
        "sound": sound,
        "source": signed,
        "previewed": _signed(course, "previewed", [] if roster.faults else rows),
    }
    return render(
        request, "roster/preview.html", course_frame(user, course, "course-people") | context
    )


def _skipped(roster: Roster, skip: list[str]) -> list[tuple[Note, bool]]:
    """With whether the instructor chose it. Those all stay on the page, which holds the choice."""
    marked = [(note, note.place.reference in skip) for note in roster.skipped]
    return [each for at, each in enumerate(marked) if each[1] or at < SHOWN_OF_EACH_STATUS]


def _sheets(roster: Roster) -> list[Place]:
    names = [entry.sheet for entry in roster.entries]
    names += [note.place.sheet for note in (*roster.problems, *roster.faults)]
    return [Place(name) for name in dict.fromkeys(names) if name]


def _confirm(request: HttpRequest, user: User, course: Course) -> HttpResponse:
    rows = _unsigned(request, course, "previewed")
    plan = import_roster(user, course, Roster([Entry(*row) for row in rows]))
    done = _(
        "The roster is imported. New: %(new)s. Changed: %(changed)s. "
        "Students without an account sign in by the invitation links on this page."
    )
    messages.success(request, done % plan.counts)
    return redirect("course-people", course.pk)


def _signed(course: Course, name: str, value: object) -> str:
    return signing.dumps(value, salt=_salt(course, name), compress=True)


def _unsigned(request: HttpRequest, course: Course, name: str) -> Any:
    try:
        signed = request.POST.get(name, "")
        return signing.loads(signed, salt=_salt(course, name), max_age=PREVIEW_SECONDS)
    except signing.BadSignature as error:
        raise ValidationError(_("This preview has expired. Upload the file again.")) from error


def _salt(course: Course, name: str) -> str:
    return f"roster-{course.pk}" if name == "previewed" else f"roster-{name}-{course.pk}"
