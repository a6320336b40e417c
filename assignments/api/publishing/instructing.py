"""What the routes that change a course's schedule share."""

from typing import Any

from django.utils import timezone
from rest_framework.serializers import Serializer

from assignments.api.base import PeopleView
from assignments.courses.models import Course
from assignments.publishing.actions import require_instructor


class InstructorView(PeopleView):
    def read_for(self, course: Course, form: type[Serializer]) -> dict[str, Any]:
        """An instructor's request, in which a time with no offset is the course's."""
        require_instructor(self.user, course)
        with timezone.override(course.zone):
            return self.read(form)
