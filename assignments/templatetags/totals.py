"""A student's course total, for any page."""

from decimal import Decimal

from django import template

from assignments.courses.models import Course
from assignments.totals.counting import shown_points
from assignments.totals.reading import own_totals

register = template.Library()


@register.filter
def amount(value: float | Decimal) -> str:
    return shown_points(value)


@register.inclusion_tag("totals/summary.html", takes_context=True)
def course_total(context: template.RequestContext, course: Course) -> dict[str, object]:
    """Nothing for staff. All the viewer's courses are read at once, and kept for the request."""
    kept = vars(context.request)
    if "own_totals" not in kept:
        kept["own_totals"] = own_totals(context["user"])
    return {"total": kept["own_totals"].get(course.pk), "course": course, "linked": True}
