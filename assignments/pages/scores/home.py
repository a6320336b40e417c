"""The first page: what is due next, and the viewer's standing in every course."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.accounts.permissions import can_create_course
from assignments.courses.locks import courses_with_locks, is_shut_out
from assignments.courses.models import Enrolment, Role
from assignments.courses.permissions import STAFF, own_enrolments
from assignments.pages.access import signed_in
from assignments.pages.publishing.weeks import by_week
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_marked
from assignments.scores.reading import Standing, own_standings
from assignments.totals.reading import own_totals

DUE_NEXT = 3
SOON = timedelta(days=2)

Row = tuple[Assignment, Standing]


@dataclass(frozen=True)
class Tally:
    graded: int
    average: float | None
    overdue: list[Assignment]


@require_safe
@signed_in
def assignment_list(request: HttpRequest, user: User) -> HttpResponse:
    standings = own_standings(user)
    visible = visible_marked(user).filter(pk__in=standings)
    rows = [(assignment, standings[assignment.pk]) for assignment in visible]
    now = timezone.now()
    sections: dict[bool, list[dict[str, object]]] = {False: [], True: []}
    for enrolment in own_enrolments(user).select_related("course"):
        own = [row for row in rows if row[0].course == enrolment.course]
        sections[enrolment.course.archived].append(_section(enrolment, own, now))
    context = {
        "sections": sections[False],
        "archived": sections[True],
        "totals": own_totals(user, standings),
        "shut_out": is_shut_out(user),
        "courses_with_locks": courses_with_locks(user),
        "can_create": can_create_course(user),
        "soon": now + SOON,
    }
    return render(request, "scores/home.html", context)


def _section(enrolment: Enrolment, rows: list[Row], now: datetime) -> dict[str, object]:
    weeks = by_week(rows, lambda row: row[1].due_at, enrolment.course.zone)
    whole = _tally(rows, now)
    return {
        "course": enrolment.course,
        "can_review": enrolment.role in STAFF,
        "can_manage": enrolment.role == Role.INSTRUCTOR and not enrolment.course.archived,
        "rows": rows,
        "weeks": [(week, _tally(week.rows, now)) for week in weeks],
        "due_next": [] if enrolment.course.archived else _due_next(rows, now),
        "graded": whole.graded,
        "average": whole.average,
    }


def _tally(rows: list[Row], now: datetime) -> Tally:
    scores = [standing.score for _, standing in rows if standing.score is not None]
    overdue = [row[0] for row in rows if _is_overdue(*row, now)]
    return Tally(len(scores), sum(scores) / len(scores) if scores else None, overdue)


def _is_overdue(assignment: Assignment, standing: Standing, now: datetime) -> bool:
    """A resit that is open to everyone is an offer, which nobody is behind with."""
    is_offer = assignment.resit_of_id and not assignment.only_chosen
    is_awaited = standing.score is None and not (standing.pending or standing.closed or is_offer)
    return is_awaited and standing.due_at is not None and standing.due_at < now


def _due_next(rows: list[Row], now: datetime) -> list[Row]:
    """The nearest deadlines where another upload could still raise the score."""
    ahead = [
        (standing.due_at, assignment.pk, (assignment, standing))
        for assignment, standing in rows
        if standing.due_at and standing.due_at > now and _can_improve(standing)
    ]
    return [row for _, _, row in sorted(ahead)[:DUE_NEXT]]


def _can_improve(standing: Standing) -> bool:
    takes_no_more = standing.closed or standing.attempts_left == 0
    return not (standing.score == 100 or standing.overridden or takes_no_more)
