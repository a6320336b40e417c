from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.authentication import caller
from assignments.api.base import PeopleView
from assignments.api.totals.serializers import (
    OwnTotalSerializer,
    ScaleChangeSerializer,
    ScaleSerializer,
)
from assignments.courses.actions import require_instructor
from assignments.totals.actions import set_scale
from assignments.totals.reading import own_totals, scale_of


class CourseScale(PeopleView):
    @extend_schema(responses=ScaleSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What the course total is out of, its rounding and its letters."""
        return Response(ScaleSerializer(scale_of(self.course(pk))).data)

    @extend_schema(request=ScaleChangeSerializer, responses=ScaleSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """Change any of them. For the course's instructors."""
        course = self.course(pk)
        require_instructor(self.user, course)
        scale = set_scale(self.user, course, **self.read(ScaleChangeSerializer))
        return Response(ScaleSerializer(scale).data)


class OwnTotals(GenericAPIView[Any]):
    serializer_class = OwnTotalSerializer

    @extend_schema(responses=OwnTotalSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Your total in every course where you are a student, and what it is made of."""
        totals = own_totals(caller(request))
        rows: Any = [
            {"course": pk, "all_due": total.all_due, "provisional": total.provisional} | vars(total)
            for pk, total in totals.items()
        ]
        page = self.get_serializer(self.paginate_queryset(rows), many=True)
        return self.get_paginated_response(page.data)
