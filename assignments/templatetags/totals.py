"""A student's course total, for the home page."""

from decimal import Decimal

from django import template

from assignments.courses.models import Course
from assignments.totals.counting import shown_points

register = template.Library()


@register.filter
def amount(value: float | Decimal) -> str:
    return shown_points(value)


@register.inclusion_tag("totals/summary.html", takes_context=True)
def course_total(context: template.RequestContext, course: Course) -> dict[str, object]:
    """Nothing for staff. The page has the viewer's `own_totals` as `totals`."""
    return {"total": context["totals"].get(course.pk), "course": course, "linked": True}
