from typing import Any

from allauth.utils import build_absolute_uri
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.views import APIView

from assignments.accounts.models import User
from assignments.api.authentication import caller
from assignments.courses.models import Course, Enrolment
from assignments.courses.permissions import visible_courses, visible_enrolments


class PeopleView(APIView):
    @property
    def user(self) -> User:
        return caller(self.request)

    @property
    def default_response_headers(self) -> dict[str, str]:
        return super().default_response_headers | {"Cache-Control": "no-store"}

    def read(self, form: type[serializers.Serializer]) -> dict[str, Any]:
        serializer = form(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def course(self, pk: int) -> Course:
        return get_object_or_404(visible_courses(self.user), pk=pk)

    def enrolment(self, pk: int) -> Enrolment:
        return get_object_or_404(visible_enrolments(self.user), pk=pk)

    def absolute(self, path: str) -> str:
        return str(build_absolute_uri(self.request, path))
