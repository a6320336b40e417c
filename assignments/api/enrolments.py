from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments import permissions
from assignments.api.accounts import PersonSerializer
from assignments.api.base import Resource, VisibleId, id_filter
from assignments.courses.actions import enrol, unenrol
from assignments.models import Course, Enrolment, Role, User

FOR_NEW_ACCOUNT = "Only for a person who has no account yet."


class EnrolmentSerializer(serializers.ModelSerializer[Enrolment]):
    user = PersonSerializer(read_only=True)

    class Meta:
        model = Enrolment
        fields = ["id", "course", "user", "role", "created_at"]
        read_only_fields = fields


class EnrolSerializer(serializers.Serializer):
    course = VisibleId(Course, permissions.visible_courses)
    email = serializers.EmailField(max_length=254)
    role = serializers.ChoiceField(Role.choices, default=Role.STUDENT.value)
    full_name = serializers.CharField(
        max_length=200, allow_blank=True, required=False, help_text=FOR_NEW_ACCOUNT
    )
    password = serializers.CharField(
        trim_whitespace=False, required=False, help_text=FOR_NEW_ACCOUNT
    )


class EnrolmentFilters(serializers.Serializer):
    course = id_filter("course_id")


@extend_schema_view(list=extend_schema(parameters=[EnrolmentFilters]))
class Enrolments(mixins.DestroyModelMixin, Resource[Enrolment]):
    """Your own enrolments, and everyone's in the courses where you are staff."""

    model = Enrolment
    serializer_class = EnrolmentSerializer
    filters = EnrolmentFilters

    def visible(self, user: User) -> QuerySet[Enrolment]:
        return permissions.visible_enrolments(user)

    @extend_schema(request=EnrolSerializer)
    def create(self, request: Request) -> Response:
        """Enrol a person, or change their role. For the course's instructors."""
        return self.created(enrol(self.user, **self.read(EnrolSerializer, request.data)))

    def perform_destroy(self, instance: Enrolment) -> None:
        unenrol(self.user, instance)
