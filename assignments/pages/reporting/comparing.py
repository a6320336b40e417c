"""Two of a person's attempts at an assignment, side by side."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.pages.access import signed_in
from assignments.reporting.code_changes import DiffLine, shared_start
from assignments.reporting.comparing import CriterionChange, Difference, compare
from assignments.submissions.models import Submission
from assignments.submissions.permissions import attempts_beside, visible_submissions
from worker.report import Figure

FATES = {
    "went": (_("Gone"), "good"),
    "came": (_("Appeared"), "bad"),
    "stayed": (_("Still there"), "warn"),
    "unchecked": (_("Not checked in the other attempt"), "neutral"),
}


class Row(NamedTuple):
    line: DiffLine
    pieces: tuple[str, str, str]
    """Its text. The middle piece is what differs from the line that it replaces."""
    cell: int | None
    """The notebook's cell, where one begins to show."""


@require_safe
@signed_in
def difference(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    """This attempt and the one before it, unless `?before=` and `?after=` pick others."""
    submission = get_object_or_404(visible_submissions(user), pk=pk)
    attempts = list(attempts_beside(user, submission).reverse())
    context: dict[str, object] = {"submission": submission, "attempts": attempts}
    if len(attempts) > 1:
        later = max(attempts.index(submission), 1)
        before = _chosen(request.GET.get("before"), attempts) or attempts[later - 1]
        after = _chosen(request.GET.get("after"), attempts) or attempts[later]
        context |= _laid_out(compare(user, before, after), attempts)
    with timezone.override(submission.assignment.course.zone):
        return render(request, "reporting/difference.html", context)


def _chosen(wanted: str | None, attempts: list[Submission]) -> Submission | None:
    found = next((each for each in attempts if str(each.pk) == wanted), None)
    if wanted and not found:
        raise Http404
    return found


def _laid_out(found: Difference, attempts: list[Submission]) -> dict[str, object]:
    sides = (("before", _("Before"), found.before), ("after", _("After"), found.after))
    return {
        "difference": found,
        "sides": [(*side, attempts.index(side[2].submission) + 1) for side in sides],
        "criteria": [(each, list(_figures(each))) for each in found.criteria],
        "fates": [
            (label, tone, changes)
            for fate, (label, tone) in FATES.items()
            if (changes := [each for each in found.findings if each.fate == fate])
        ],
        "files": [(file, [list(_rows(hunk)) for hunk in file.hunks]) for file in found.files],
    }


def _figures(change: CriterionChange) -> Iterator[tuple[Figure, float | None, float | None]]:
    old, new = ({f.name: f for f in side.figures} if side else {} for side in change[1:])
    for name, figure in (old | new).items():
        before, after = (side[name].measured if name in side else None for side in (old, new))
        yield figure, before, after


def _rows(hunk: list[DiffLine]) -> Iterator[Row]:
    cell = None
    for _same, run in groupby(hunk, key=lambda line: line.kind == "same"):
        lines = list(run)
        half = sum(line.kind == "removed" for line in lines)
        for index, line in enumerate(lines):
            # Only where as many lines came as went is it plain which replaces which.
            partner = lines[index - half] if 2 * half == len(lines) else line
            here = next((at.cell for at in (line.after, line.before) if at and at.cell), None)
            yield Row(line, _pieces(line.text, partner.text), here if here != cell else None)
            cell = here or cell


def _pieces(text: str, other: str) -> tuple[str, str, str]:
    start = shared_start(text, other)
    end = len(text) - shared_start(text[start:][::-1], other[start:][::-1])
    return text[:start], text[start:end], text[end:]
