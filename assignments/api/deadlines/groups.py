from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework import status
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import id_filter, ids
from assignments.api.publishing.instructing import InstructorView
from assignments.deadlines import groups
from assignments.deadlines.models import GroupDeadline

DAYS = "After the class's dates, which they then follow; negative for earlier."


class GroupDeadlineSerializer(s.ModelSerializer[GroupDeadline]):
    days = s.IntegerField(allow_null=True, read_only=True, help_text=f"{DAYS} Null if fixed.")
    due_at = s.DateTimeField(allow_null=True, read_only=True, source="dates.due_at")
    closes_at = s.DateTimeField(allow_null=True, read_only=True, source="dates.closes_at")

    class Meta:
        model = GroupDeadline
        fields = ["id", "assignment", "group", "days", "due_at", "closes_at"]
        read_only_fields = fields


class SetGroupDeadlinesSerializer(s.Serializer):
    group = s.CharField(max_length=200, help_text="As in the students' enrolments.")
    assignments = ids(required=False, help_text="With `days`, by default all that have a date.")
    days = s.IntegerField(
        required=False, allow_null=True, help_text=f"{DAYS} 0 removes the group's own dates."
    )
    due_at = s.DateTimeField(required=False, allow_null=True, help_text="In place of `days`.")
    closes_at = s.DateTimeField(
        required=False,
        allow_null=True,
        help_text="By default as long after the group's deadline as the class's is after its own.",
    )


class SavedGroupDeadlinesSerializer(s.Serializer):
    results = GroupDeadlineSerializer(many=True)


class GroupDeadlineFilters(s.Serializer):
    assignment = id_filter("assignment_id")
    group = s.CharField(max_length=200, required=False)


class GroupDeadlines(InstructorView, GenericAPIView[GroupDeadline]):
    queryset = GroupDeadline.objects.none()

    @extend_schema(parameters=[GroupDeadlineFilters], responses=GroupDeadlineSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The groups' own dates, as they now work out. For the course's staff."""
        found = groups.group_deadlines(self.user, self.course(pk))
        filters = GroupDeadlineFilters(data=request.query_params)
        filters.is_valid(raise_exception=True)
        page = self.paginate_queryset(found.filter(**filters.validated_data))
        return self.get_paginated_response(GroupDeadlineSerializer(page, many=True).data)

    @extend_schema(request=SetGroupDeadlinesSerializer, responses=SavedGroupDeadlinesSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Give a group its own dates on one or many assignments, all or nothing."""
        course = self.course(pk)
        fields = self.read_for(course, SetGroupDeadlinesSerializer)
        saved = groups.set_group_deadlines(self.user, course, **fields)
        return Response(SavedGroupDeadlinesSerializer({"results": saved}).data)


class OneGroupDeadline(InstructorView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Put the group back on the class's dates."""
        row = get_object_or_404(groups.reviewed_group_deadlines(self.user), pk=pk)
        groups.remove_group_deadline(self.user, row)
        return Response(status=status.HTTP_204_NO_CONTENT)
