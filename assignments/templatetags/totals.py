"""A student's course total, for any page."""

from decimal import Decimal

from django import template
from django.utils.formats import number_format

from assignments.courses.models import Course
from assignments.totals.counting import hundredths
from assignments.totals.reading import own_totals

register = template.Library()


@register.filter
def amount(value: float | Decimal) -> str:
    """Points or a total, to two decimals and without trailing zeros."""
    return number_format(str(hundredths(value)).rstrip("0").rstrip("."))


@register.inclusion_tag("totals/summary.html", takes_context=True)
def course_total(context: template.RequestContext, course: Course) -> dict[str, object]:
    """Nothing for staff. All the viewer's courses are read at once, and kept for the request."""
    kept = vars(context.request)
    if "own_totals" not in kept:
        kept["own_totals"] = own_totals(context["user"])
    return {"total": kept["own_totals"].get(course.pk), "course": course, "linked": True}
