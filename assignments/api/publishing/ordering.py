from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import ids
from assignments.api.publishing.instructing import InstructorView
from assignments.publishing.ordering import set_order
from assignments.publishing.permissions import visible_marked


class OrderSerializer(serializers.Serializer):
    assignments = ids(help_text="Of single tasks and labs, first to last.")


class Order(InstructorView):
    serializer_class = OrderSerializer

    @extend_schema(responses=OrderSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The assignments that you can see, in the order of the lists, scores and exports."""
        visible = visible_marked(self.user).filter(course=self.course(pk))
        return Response({"assignments": list(visible.values_list("pk", flat=True))})

    def put(self, request: Request, pk: int) -> Response:
        """Reorder them. Those left out keep their places, and no date changes."""
        course = self.course(pk)
        ordered = set_order(self.user, course, **self.read_for(course, OrderSerializer))
        return Response({"assignments": [each.pk for each in ordered]})
