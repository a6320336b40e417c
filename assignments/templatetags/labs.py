"""Figures for the pages of labs."""

from django import template

from assignments.labs.models import Criterion, HandMark, Part
from assignments.publishing.models import Assignment

register = template.Library()


@register.filter
def in_points(score: float | None, lab: Assignment) -> float:
    """A share of the lab's 100 as its own points."""
    return (score or 0) * lab.points / 100


@register.filter
def marked_with(part: Part, mark: HandMark | None) -> list[tuple[Criterion, float | None]]:
    given = mark.points if mark else [None] * len(part.criteria)
    return list(zip(part.criteria, given, strict=False)) if part.rubric else []
