from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.actions import allow_course_creation, change_password
from assignments.api.accounts import PersonSerializer
from assignments.api.people.base import PeopleView


class PasswordSerializer(serializers.Serializer):
    current_password = serializers.CharField(trim_whitespace=False, required=False)
    password = serializers.CharField(trim_whitespace=False)


class CreatorSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    confirm_identity = serializers.BooleanField(required=False)


class Password(PeopleView):
    @extend_schema(request=PasswordSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Change your password."""
        change_password(self.user, **self.read(PasswordSerializer))
        return Response(status=204)


class CourseCreators(PeopleView):
    @extend_schema(request=CreatorSerializer, responses=PersonSerializer)
    def post(self, request: Request) -> Response:
        """Let a colleague create courses. For those who may do so themselves."""
        colleague = allow_course_creation(self.user, **self.read(CreatorSerializer))
        return Response(PersonSerializer(colleague).data)
