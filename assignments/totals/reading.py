"""The one place where a course total is read. None is stored."""

from collections.abc import Iterable, Mapping

from assignments.accounts.models import User
from assignments.courses.models import Course, Role
from assignments.courses.permissions import own_enrolments
from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing, own_standings
from assignments.totals.counting import Scheme, Total
from assignments.totals.models import Scale


def scale_of(course: Course) -> Scale:
    return Scale.objects.filter(course=course).first() or Scale(course=course)


def scheme_of(course: Course, marked: Iterable[Assignment] | None = None) -> Scheme:
    """`marked` spares a query to a caller who has all the course's marked assignments."""
    return Scheme(scale_of(course), course.assignments.marked() if marked is None else marked)


def own_totals(user: User, standings: Mapping[int, Standing] | None = None) -> dict[int, Total]:
    """By course id, for every course in which `user` is a student.

    `standings` spares reading them again to a caller who has `own_standings`.
    """
    places = own_enrolments(user).filter(role=Role.STUDENT)
    courses = list(places.values_list("course", flat=True))
    if not courses:
        return {}
    scales = {each.course_id: each for each in Scale.objects.filter(course__in=courses)}
    marked = list(Assignment.objects.filter(course__in=courses).marked().defer("statements"))
    standings = own_standings(user) if standings is None else standings
    schemes = {
        pk: Scheme(scales.get(pk, Scale()), (each for each in marked if each.course_id == pk))
        for pk in courses
    }
    return {pk: scheme.total(standings) for pk, scheme in schemes.items()}
