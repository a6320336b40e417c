from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.pagination import page_of
from assignments.pages.regrading.responses import telling_refusals
from assignments.pages.reporting.listing import listings
from assignments.publishing.permissions import visible_assignments
from assignments.reporting.source import SourcePart, bounded
from assignments.similarity.actions import start_comparison
from assignments.similarity.models import Comparison
from assignments.similarity.reading import Side, files_of, found_by, visible_comparisons


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def of_assignment(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_assignments(user), pk=pk)
    course = reviewed_course(user, assignment.course_id)
    if request.method == "POST":
        with telling_refusals(request):
            start_comparison(user, assignment)
        return redirect("assignment-similar", pk)
    comparison = visible_comparisons(user).filter(assignment=assignment).first()
    found = found_by(comparison) if comparison else None
    context = {
        "course": course,
        "assignment": assignment,
        "comparison": comparison,
        "found": found,
        "page": page_of(request, found.pairs if found else []),
    }
    with timezone.override(course.zone):
        return render(request, "similarity/assignment.html", context)


@require_safe
@signed_in
def pair(request: HttpRequest, user: User, pk: int, rank: int) -> HttpResponse:
    comparison = get_object_or_404(visible_comparisons(user), pk=pk)
    found, assignment = found_by(comparison), comparison.assignment
    if found is None or not 1 <= rank <= len(found.pairs):
        raise Http404
    chosen = found.pairs[rank - 1]
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "comparison": comparison,
        "found": found,
        "pair": chosen,
        "sides": [(side, _marked(comparison, side)) for side in (chosen.a, chosen.b)],
    }
    with timezone.override(assignment.course.zone):
        return render(request, "similarity/pair.html", context)


def _marked(comparison: Comparison, side: Side) -> list[tuple[object, set[int]]]:
    parts = [
        SourcePart(name, text, marked_lines=tuple(n for file, n in side.lines if file == name))
        for name, text in files_of(comparison, side).items()
    ]
    shown = bounded(parts).files
    return [
        (each, set(part.marked_lines))
        for each, part in zip(listings(shown, ()), shown, strict=True)
    ]
