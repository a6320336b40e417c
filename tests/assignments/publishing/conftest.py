import pytest

from assignments.courses.models import Course


@pytest.fixture
def kyiv(course):
    Course.objects.filter(pk=course.pk).update(time_zone="Europe/Kyiv")
    course.time_zone = "Europe/Kyiv"
    return course
