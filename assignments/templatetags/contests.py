"""The parts that a contest's report and its leaderboard share."""

from collections.abc import Sequence

from django import template
from django.utils.translation import gettext as _

from assignments.leaderboard.profiles import Line, charts_of
from assignments.titles import task_title
from worker.report import ContestResult

register = template.Library()
register.filter("task_title", task_title)


@register.filter
def lines(result: ContestResult) -> list[Line]:
    rivals = enumerate(result.baselines, start=1)
    return [
        Line(_("Your code"), "own", result.profiles),
        *(Line(task_title(each.task), f"baseline-{k}", each.profiles) for k, each in rivals),
    ]


@register.inclusion_tag("leaderboard/profiles.html")
def data_profiles(lines: Sequence[Line], budget: int, problems: int) -> dict[str, object]:
    charts = charts_of(lines, budget, problems)
    return {"lines": lines, "charts": charts, "budget": budget, "problems": problems}
