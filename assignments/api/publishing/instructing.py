"""What the routes that change a course's schedule share."""

from typing import Any

from django.utils import timezone
from rest_framework.serializers import Serializer

from assignments.api.base import M, PeopleView, Resource
from assignments.api.publishing.serializers import CourseChoiceSerializer
from assignments.courses.models import Course
from assignments.deadlines.personal import show_group_dates
from assignments.publishing.actions import require_instructor
from assignments.publishing.models import Assignment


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


class AssignmentResource(InstructorResource[Assignment]):
    model = Assignment

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args and self.action in ("list", "retrieve"):
            show_group_dates(args[0] if kwargs.get("many") else [args[0]], self.user)
        return super().get_serializer(*args, **kwargs)
