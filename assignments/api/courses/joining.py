from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.rate_limits import JOIN, admit
from assignments.api.base import PeopleView
from assignments.courses import joining
from assignments.courses.actions import require_instructor


class CodeSerializer(serializers.Serializer):
    code = serializers.CharField(max_length=100)


class SignUpSerializer(CodeSerializer):
    email = serializers.EmailField(max_length=254)
    full_name = serializers.CharField(max_length=200)
    password = serializers.CharField(trim_whitespace=False)


class JoinedSerializer(serializers.Serializer):
    course = serializers.IntegerField(source="course_id")


class JoinCode(PeopleView):
    """For the course's instructors."""

    @extend_schema(responses=CodeSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The join code, blank while it is switched off."""
        course = self.course(pk)
        require_instructor(self.user, course)
        return Response({"code": course.join_code})

    @extend_schema(request=None, responses=CodeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Make a new code. The old one stops working."""
        course = self.course(pk)
        joining.rotate_code(self.user, course)
        return Response({"code": course.join_code})

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Switch joining by code off."""
        joining.switch_code_off(self.user, self.course(pk))
        return Response(status=204)


class Join(PeopleView):
    @extend_schema(request=CodeSerializer, responses=JoinedSerializer)
    def post(self, request: Request) -> Response:
        """Join a course as a student."""
        given = self.read(CodeSerializer)
        admit(JOIN, request._request, self.user.email)
        return Response(JoinedSerializer(joining.join(self.user, **given)).data)


class SignUp(PeopleView):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(request=SignUpSerializer, responses={201: JoinedSerializer}, auth=[])
    def post(self, request: Request) -> Response:
        """Make an account with a join code, and join its course."""
        given = self.read(SignUpSerializer)
        admit(JOIN, request._request, given["email"])
        enrolment = joining.sign_up(**given)
        return Response(JoinedSerializer(enrolment).data, status=201)
