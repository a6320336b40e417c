from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.accounts.views import PersonSerializer
from assignments.api.base import Resource, VisibleId, id_filter
from assignments.courses.actions import enrol, unenrol
from assignments.courses.models import Course, Enrolment, Role
from assignments.courses.people import with_doubts
from assignments.courses.permissions import visible_courses, visible_enrolments
from assignments.invitations.corrections import correct_person

FOR_NEW_ACCOUNT = "Only for a person who has no account yet."


class EnrolmentSerializer(serializers.ModelSerializer[Enrolment]):
    user = PersonSerializer(read_only=True)
    groups = serializers.ListField(child=serializers.CharField(), read_only=True)
    activated = serializers.BooleanField(
        read_only=True, help_text="The person has a way to sign in to this course."
    )
    locked = serializers.BooleanField(
        read_only=True, help_text="Their password was set elsewhere. Give them their link."
    )
    unconfirmed = serializers.BooleanField(
        read_only=True, help_text="Nobody here has checked who holds the account."
    )

    class Meta:
        model = Enrolment
        fields = [
            *("id", "course", "user", "role", "group", "groups"),
            *("activated", "locked", "unconfirmed", "created_at"),
        ]
        read_only_fields = fields


class EnrolmentChangeSerializer(serializers.Serializer):
    role = serializers.ChoiceField(Role.choices, required=False)
    group = serializers.CharField(allow_blank=True, required=False, help_text="The first group.")
    groups = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Replaces all the groups."
    )
    confirm_identity = serializers.BooleanField(required=False)


class EnrolmentCorrectionSerializer(EnrolmentChangeSerializer):
    full_name = serializers.CharField(max_length=200, allow_blank=True, required=False)
    email = serializers.EmailField(max_length=254, required=False)


class EnrolSerializer(EnrolmentChangeSerializer):
    course = VisibleId(Course, visible_courses)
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
    role = serializers.ChoiceField(Role.choices, required=False)
    group = serializers.CharField(required=False, help_text="Any of the person's groups.")
    locked = serializers.BooleanField(required=False, allow_null=True)


@extend_schema_view(list=extend_schema(parameters=[EnrolmentFilters]))
class Enrolments(mixins.DestroyModelMixin, Resource[Enrolment]):
    """Your own enrolments, and everyone's in the courses where you are staff."""

    model = Enrolment
    serializer_class = EnrolmentSerializer
    filters = EnrolmentFilters

    def visible(self, user: User) -> QuerySet[Enrolment]:
        return with_doubts(visible_enrolments(user))

    def narrow(self, found: QuerySet[Enrolment], asked: dict[str, Any]) -> QuerySet[Enrolment]:
        if group := asked.pop("group", None):
            found &= Enrolment.objects.in_group(group)
        return found.filter(**{name: value for name, value in asked.items() if value is not None})

    @extend_schema(request=EnrolSerializer)
    def create(self, request: Request) -> Response:
        """Enrol a person, or change their role. For the course's instructors."""
        enrolment = enrol(self.user, **self.read(EnrolSerializer, request.data))
        return self.created(self.get_queryset().get(pk=enrolment.pk))

    @extend_schema(request=EnrolmentCorrectionSerializer)
    @transaction.atomic
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a role, groups, a name or an address, or confirm the holder. For instructors."""
        found = self.get_object()
        given = {"role": found.role} | self.read(EnrolmentCorrectionSerializer, request.data)
        correct_person(self.user, found, given.pop("full_name", None), given.pop("email", None))
        enrol(self.user, found.course, found.user.email, **given)
        return Response(self.get_serializer(self.get_object()).data)

    def perform_destroy(self, instance: Enrolment) -> None:
        unenrol(self.user, instance)
