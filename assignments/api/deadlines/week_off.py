from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.publishing.instructing import InstructorView
from assignments.deadlines.week_off import insert_week_off, plan_week_off


class WeekOffSerializer(s.Serializer):
    starts_on = s.DateField(help_text="The break's first day, in the course's time zone.")
    weeks = s.IntegerField(default=1, help_text="A negative number takes such a break back.")
    preview = s.BooleanField(default=False, help_text="Only say what would move.")


class MovedDateSerializer(s.Serializer):
    assignment = s.IntegerField(source="assignment.pk")
    field = s.CharField(help_text="published_at, due_at or closes_at.")
    group = s.CharField(allow_null=True, help_text="If the date is a group's.")
    student = s.IntegerField(source="student_id", allow_null=True, help_text="For an extension.")
    before = s.DateTimeField()
    after = s.DateTimeField()


class MovedDatesSerializer(s.Serializer):
    saved = s.BooleanField()
    moved = MovedDateSerializer(many=True)


class WeekOff(InstructorView):
    @extend_schema(request=WeekOffSerializer, responses=MovedDatesSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Move every date from a day on by whole weeks: the class's, groups' and extensions."""
        course = self.course(pk)
        fields = self.read_for(course, WeekOffSerializer)
        preview = fields.pop("preview")
        moved = (plan_week_off if preview else insert_week_off)(self.user, course, **fields)
        return Response(MovedDatesSerializer({"saved": not preview, "moved": moved}).data)
