from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import PeopleView
from assignments.api.courses.views import CourseSerializer, with_roles
from assignments.copying.actions import copy_course
from assignments.copying.planning import plan_copy, require_copier


class CopySerializer(s.Serializer):
    """Give one of `days`, `weeks` and `first_due_on`. Times of day stay as they are."""

    title = s.CharField(max_length=200, help_text="The new course's.")
    days = s.IntegerField(required=False, allow_null=True, help_text="Move every date so far.")
    weeks = s.IntegerField(required=False, allow_null=True)
    first_due_on = s.DateField(
        required=False, allow_null=True, help_text="The new day of the earliest deadline."
    )
    with_staff = s.BooleanField(default=False, help_text="Enrol the other staff too.")
    preview = s.BooleanField(default=False, help_text="Only say what the dates would be.")


class PlannedCopySerializer(s.Serializer):
    source_id = s.IntegerField(source="source.pk", help_text="The assignment that is copied.")
    title = s.CharField(source="source.display_title")
    state = s.CharField(source="copy.state")
    published_at = s.DateTimeField(source="copy.published_at", allow_null=True)
    due_at = s.DateTimeField(source="copy.due_at", allow_null=True)
    closes_at = s.DateTimeField(source="copy.closes_at", allow_null=True)
    notes = s.ListField(child=s.CharField())


class CopyPlanSerializer(s.Serializer):
    days = s.IntegerField(help_text="How far the dates move.")
    assignments = PlannedCopySerializer(many=True)


class CopiedCourseSerializer(CourseSerializer, CopyPlanSerializer):
    staff_left_out = s.ListField(
        child=s.EmailField(), help_text="Those whose identity has to be confirmed anew."
    )

    class Meta(CourseSerializer.Meta):
        fields = [*CourseSerializer.Meta.fields, "days", "assignments", "staff_left_out"]


class Copy(PeopleView):
    @extend_schema(
        request=CopySerializer, responses={201: CopiedCourseSerializer, 200: CopyPlanSerializer}
    )
    def post(self, request: Request, pk: int) -> Response:
        """Copy the assignments, labs and scale to a new course, and nothing of the students.

        For an instructor who may create courses. Sent again at once, it gives the same copy.
        """
        course = self.course(pk)
        require_copier(self.user, course)
        asked = self.read(CopySerializer)
        with_staff = asked.pop("with_staff")
        if asked.pop("preview"):
            return Response(CopyPlanSerializer(plan_copy(self.user, course, **asked)).data)
        copied = copy_course(self.user, course, with_staff=with_staff, **asked)
        answer = {
            **CourseSerializer(with_roles(self.user).get(pk=copied.course.pk)).data,
            **CopyPlanSerializer(copied.plan).data,
            "staff_left_out": [each.email for each in copied.staff_left_out],
        }
        return Response(answer, status=status.HTTP_201_CREATED)
