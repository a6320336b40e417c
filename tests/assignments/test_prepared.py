from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from assignments.courses.models import Enrolment, Role
from assignments.prepared import prepared
from tests.assignments.grading.test_leases import together


def enrolments(**lookups):
    return Enrolment.objects.filter(**lookups).select_related("user")


def test_it_finds_what_the_queryset_finds(course, student, other_student, assistant):
    found, now = prepared(enrolments), timezone.now()
    course.enrolments.filter(user=student).update(locked=True, group="100% 'A' %s")
    values = {
        "user": [student, other_student, assistant.pk, None],
        "user__in": [[student], [assistant.pk], [], [None], [student, assistant]],
        "pk__in": [course.enrolments.values("pk")],
        "pk": [2**63 - 1, 2**63, -1],
        "locked": [True, False],
        "vouched_by": [None, student],
        "role": ["student", Role.ASSISTANT],
        "group": ["", "100% 'A' %s", "' OR ''='"],
        "created_at__lte": [now, now - timedelta(1)],
    }
    for lookup, options in values.items():
        for value in options:
            assert found(**{lookup: value}) == list(enrolments(**{lookup: value})), (lookup, value)


def test_the_sql_is_written_once_and_the_rows_are_read_every_time(course, student, other_student):
    builds = []
    found = prepared(lambda **lookups: builds.append(lookups) or enrolments(**lookups))
    [before] = found(user=student)
    course.enrolments.update(group="B")
    [after], [other] = found(user=student), found(user=other_student)
    assert (before.group, after.group, other.user, len(builds)) == ("", "B", other_student, 1)
    assert after.created_at == course.enrolments.get(user=student).created_at


@pytest.mark.django_db(transaction=True)
def test_each_thread_asks_on_its_own_connection(student):
    found = prepared(enrolments)
    expected = found(user=student)

    def ask():
        asked = []
        with connection.execute_wrapper(lambda run, *query: asked.append(1) or run(*query)):
            return found(user=student), len(asked)

    assert together(3, ask) == [(expected, 1)] * 3
