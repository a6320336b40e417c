"""What the routes that change a course's schedule share."""

from typing import Any

from django.utils import timezone
from rest_framework.serializers import Serializer

from assignments.api.base import M, PeopleView, Resource
from assignments.api.publishing.serializers import CourseChoiceSerializer
from assignments.courses.models import Course
from assignments.publishing.actions import require_instructor


class InstructorView(PeopleView):
    def read_for(self, course: Course, form: type[Serializer]) -> dict[str, Any]:
        """An instructor's request, in which a time with no offset is the course's."""
        require_instructor(self.user, course)
        with timezone.override(course.zone):
            return self.read(form)


class InstructorResource(Resource[M]):
    def _named_course(self) -> Course:
        return self.read(CourseChoiceSerializer, self.request.data)["course"]

    def _read_for(self, course: Course, form: type[Serializer]) -> dict[str, Any]:
        """An instructor's request, in which a time with no offset is the course's."""
        require_instructor(self.user, course)
        with timezone.override(course.zone):
            return self.read(form, self.request.data)
