"""The panels that the overview and an assignment's page share."""

from collections.abc import Sequence

from django.core.paginator import Paginator
from django.http import HttpRequest

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.dashboard import attention
from assignments.dashboard.distribution import BIN_WIDTH, distribution_of
from assignments.pages.dashboard.cells import heat
from assignments.publishing.models import Assignment

STUCK_PER_PAGE = 5
NOT_STARTED_PER_PAGE = 12
# In the units of the histogram's viewBox.
BAR_STEP = 30
BASELINE = 90
TALLEST_BAR = 74
SHORTEST_BAR = 2


def attention_panel(
    request: HttpRequest, user: User, course: Course, assignments: Sequence[Assignment]
) -> dict[str, object]:
    stuck = Paginator(attention.stuck(user, course, assignments), STUCK_PER_PAGE)
    idle = Paginator(attention.not_started(user, course, assignments), NOT_STARTED_PER_PAGE)
    stuck_page = stuck.get_page(request.GET.get("stuck"))
    return {
        "course": course,
        "stuck_page": stuck_page,
        "stuck": attention.described(list(stuck_page)),
        "idle_page": idle.get_page(request.GET.get("idle")),
        "stuck_attempts": attention.STUCK_ATTEMPTS,
        "stuck_below": attention.STUCK_BELOW,
    }


def spread_panel(user: User, assignment: Assignment) -> dict[str, object]:
    spread = distribution_of(user, assignment)
    bars = [_bar(index, count, max(spread.bins)) for index, count in enumerate(spread.bins)]
    return {"assignment": assignment, "spread": spread, "bars": bars}


def _bar(index: int, count: int, most: int) -> dict[str, object]:
    height = max(round(TALLEST_BAR * count / most), SHORTEST_BAR) if count else 0
    low = index * BIN_WIDTH
    return {
        "count": count,
        "low": low,
        "high": low + BIN_WIDTH,
        "heat": heat(low),
        "x": index * BAR_STEP,
        "y": BASELINE - height,
        "height": height,
    }
