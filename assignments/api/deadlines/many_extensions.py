from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import ids
from assignments.api.publishing.instructing import InstructorView
from assignments.deadlines.many_extensions import extend_many


class ManyExtensionsSerializer(s.Serializer):
    assignments = ids()
    students = ids(required=False, help_text="The people's ids.")
    group = s.CharField(
        max_length=200, required=False, allow_blank=True, help_text="In place of `students`."
    )
    due_at = s.DateTimeField(
        required=False, allow_null=True, help_text="Without an offset, in the course's time zone."
    )
    days = s.IntegerField(
        required=False,
        allow_null=True,
        help_text="In place of `due_at`: after the deadline of each student's class or group.",
    )
    extra_attempts = s.IntegerField(
        required=False, allow_null=True, help_text="Beyond the assignment's limit."
    )


class GrantSerializer(s.Serializer):
    assignment = s.IntegerField(source="assignment.pk")
    student = s.IntegerField(source="student.pk")
    due_at = s.DateTimeField(allow_null=True, help_text="Of the extension that they now have.")
    extra_attempts = s.IntegerField()
    changed = s.BooleanField()
    kept = s.BooleanField(help_text="They had a later deadline or more attempts, and keep that.")


class GrantsSerializer(s.Serializer):
    results = GrantSerializer(many=True)


class ManyExtensions(InstructorView):
    @extend_schema(request=ManyExtensionsSerializer, responses=GrantsSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Extend for chosen students or a group, all or nothing. No extension is shortened."""
        course = self.course(pk)
        grants = extend_many(self.user, course, **self.read_for(course, ManyExtensionsSerializer))
        return Response(GrantsSerializer({"results": grants}).data)
