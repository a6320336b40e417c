"""The report on an upload to a lab, and its files."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.models import Role
from assignments.courses.permissions import can_review, role_in
from assignments.labs.permissions import visible_attachments
from assignments.pages.access import signed_in
from assignments.pages.comments.discussion import (
    count_comments,
    discussion,
    threads_on,
    threads_on_code,
)
from assignments.pages.downloads import attachment
from assignments.pages.reporting.submission import poll_ms
from assignments.reporting.labs import FILE_FORMATS, LabReport, PartResult
from assignments.reporting.plots import plot_response
from assignments.submissions.permissions import visible_lab_uploads
from assignments.wording import translated
from reference.labs.questions import Mark
from worker.plots.comparison import CAPTIONS, COLUMNS, Comparison
from worker.plots.kinds import Theme

# Each poll reads every part, so it is slower than a single task's.
QUICKEST_POLL_MS = 1000


@require_safe
@signed_in
def report(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    found = _report(user, pk)
    course = found.assignment.course
    context = {
        "report": found,
        "upload": found.upload,
        "assignment": found.assignment,
        "standing": found.standing,
        "parts": [(each, _typed(each)) for each in found.parts],
        "methods": _laid_out(found.comparison),
        "formats": FILE_FORMATS,
        "poll_ms": max(poll_ms(found.upload.submitted_at), QUICKEST_POLL_MS),
        "can_review": can_review(user, course),
        "by_student": role_in(found.person, course) == Role.STUDENT,
    }
    template = "labs/result.html"
    if not request.headers.get("HX-Request"):
        template = "labs/report.html"
        threads, on_code = threads_on(user, found.upload), threads_on_code(user, found.upload)
        context |= discussion(user, found.upload, threads)
        context |= {"code_threads": on_code, "comment_count": count_comments(threads + on_code)}
    with timezone.override(course.zone):
        return render(request, template, context)


@require_safe
@signed_in
def comparison(request: HttpRequest, user: User, pk: int, kind: str) -> FileResponse:
    for known in FILE_FORMATS:
        if kind == known:
            return attachment(*_report(user, pk).file(known))
    raise Http404


@require_safe
@signed_in
def plot(request: HttpRequest, user: User, pk: int, plot: str) -> HttpResponse:
    theme: Theme = "dark" if request.GET.get("theme") == "dark" else "light"
    return plot_response(_report(user, pk).plot(plot, theme))


@require_safe
@signed_in
def attached(request: HttpRequest, user: User, pk: int) -> FileResponse:
    found = get_object_or_404(visible_attachments(user), pk=pk)
    return attachment(found.name, bytes(found.file.content))


def _report(user: User, pk: int) -> LabReport:
    return LabReport(user, get_object_or_404(visible_lab_uploads(user), pk=pk))


def _typed(result: PartResult) -> list[tuple[Mark, str]]:
    """Each mark, with what was typed for it."""
    if (answer := result.answer) is None:
        return []
    return [
        (mark, _written([answer.typed.get(name, "–") for name in mark.fields]))
        for mark in answer.checked.marks
    ]


def _written(numbers: list[str]) -> str:
    """A point goes in brackets, with semicolons since a number may hold a comma."""
    return numbers[0] if len(numbers) == 1 else f"({'; '.join(numbers)})"


def _laid_out(compared: Comparison | None) -> dict[str, object] | None:
    if compared is None or all(row.status == "missing" for row in compared.rows):
        return None
    columns = [translated(column) for column in COLUMNS]
    cells = ([c if isinstance(c, str) else translated(c) for c in r.cells()] for r in compared.rows)
    return {
        "heading": translated(compared.heading),
        "note": translated(compared.note),
        "columns": columns,
        "rows": [list(zip(columns, row, strict=True)) for row in cells],
        "plots": [(name, translated(CAPTIONS[name])) for name in compared.plots],
    }
