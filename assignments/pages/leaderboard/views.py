"""A contest's leaderboard, and the button that starts its final."""

from itertools import count

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from assignments.accounts.models import User
from assignments.courses.permissions import can_change, can_review
from assignments.leaderboard.finals import start_final
from assignments.leaderboard.profiles import Line
from assignments.leaderboard.ranking import Board, Stage, board_for, with_students
from assignments.pages.access import signed_in
from assignments.pages.pagination import page_of
from assignments.pages.regrading.responses import telling_refusals
from assignments.publishing.permissions import visible_assignments


@require_safe
@signed_in
def leaderboard(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    contest = get_object_or_404(visible_assignments(user).contests(), pk=pk)
    stage = Stage.VISIBLE if request.GET.get("stage") == Stage.VISIBLE else None
    board = board_for(user, contest, stage)
    page = page_of(request, board.rows)
    context = {
        "assignment": contest,
        "board": board,
        "page": page,
        "rows": with_students(page.object_list),  # type: ignore[arg-type]
        "lines": _lines(board),
        "can_review": can_review(user, contest.course),
        "can_manage": can_change(user, contest.course),
    }
    with timezone.override(contest.course.zone):
        return render(request, "leaderboard/leaderboard.html", context)


@require_POST
@signed_in
def final(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    contest = get_object_or_404(visible_assignments(user).contests(), pk=pk)
    with telling_refusals(request):
        start_final(user, contest)
        messages.success(request, _("The final has started."))
    return redirect("leaderboard", pk)


def _lines(board: Board) -> list[Line]:
    leaders, baselines = (f"leader-{k}" for k in count(1)), (f"baseline-{k}" for k in count(1))
    return [
        Line(row.name, "own" if row.own else next(baselines if row.baseline else leaders), profiles)
        for row, profiles in board.curves
    ]
