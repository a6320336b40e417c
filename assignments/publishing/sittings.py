"""An assignment and its resits."""

from itertools import count

from django.conf import settings
from django.db.models import Q
from django.utils import translation

from assignments.publishing.models import Assignment, AssignmentQuerySet
from assignments.titles import numbered_title


def sittings_of(assignment: Assignment) -> AssignmentQuerySet:
    """The first, then its resits."""
    first = assignment.resit_of_id or assignment.pk
    return assignment.course.assignments.filter(Q(pk=first) | Q(resit_of=first)).order_by("id")


def resit_title(resit: Assignment, given: str) -> str:
    """`given`, unless it is blank or another sitting's: then the first's, marked as a resit."""
    if given and given == resit.display_title:
        return resit.title
    others = [each for each in sittings_of(resit) if each.pk != resit.pk]
    taken = {""}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            taken |= {each.display_title for each in others}
    if given not in taken:
        return given
    titles = (numbered_title(others[0].title, number) for number in count(1))
    return next(title for title in titles if title not in taken)
