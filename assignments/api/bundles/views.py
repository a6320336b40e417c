from django.http import StreamingHttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from assignments.api.base import PeopleView
from assignments.bundles.actions import ZIP_TYPE, Attempts, zip_submissions
from assignments.courses.models import Course
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_of_any_kind


class ZipQuerySerializer(serializers.Serializer):
    attempts = serializers.ChoiceField(Attempts.choices, default=Attempts.ALL.value)


gives_a_zip = extend_schema(
    parameters=[ZipQuerySerializer], responses={(200, ZIP_TYPE): OpenApiTypes.BINARY}
)


class ZipView(PeopleView):
    def zip(self, course: Course, assignment: Assignment | None = None) -> StreamingHttpResponse:
        asked = ZipQuerySerializer(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        return zip_submissions(self.user, course, assignment, **asked.validated_data).response()


class CourseZip(ZipView):
    @gives_a_zip
    def get(self, request: Request, pk: int) -> StreamingHttpResponse:
        """The students' submissions, with a folder for each student and an index. For staff."""
        return self.zip(self.course(pk))


class AssignmentZip(ZipView):
    @gives_a_zip
    def get(self, request: Request, pk: int) -> StreamingHttpResponse:
        """The students' submissions to one assignment or lab, with an index. For staff."""
        assignment = get_object_or_404(visible_of_any_kind(self.user), pk=pk)
        return self.zip(assignment.course, assignment)
