from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.labs.base import LabView
from assignments.api.marking import serializers as forms
from assignments.courses.permissions import require_staff
from assignments.marking.actions import MarkConflict, save_mark, take_back
from assignments.marking.items import Item, item_of, items_at
from assignments.marking.listing import in_state, slots_of


class Items(LabView):
    @extend_schema(parameters=[forms.ItemFilters], responses=forms.MarkingItemSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """For staff: each hand-marked part of each student or team, by part and then by name."""
        lab = self.lab()
        require_staff(self.user, lab.assignment.course)
        asked = self.read(forms.ItemFilters, request.query_params)
        state = asked.pop("state", "")
        page = self.page(in_state(slots_of(self.user, lab, **asked), state))
        shown = forms.MarkingItemSerializer(items_at(lab, page), many=True)
        return self.get_paginated_response(shown.data)


class OneItem(LabView):
    @extend_schema(responses=forms.MarkingItemSerializer)
    def get(self, request: Request, **route: int) -> Response:
        """A student's hand-marked part, with its file and its mark. For them and for staff."""
        return Response(forms.MarkingItemSerializer(self.item()).data)

    @extend_schema(
        request=forms.NewMarkSerializer,
        responses={200: forms.MarkingItemSerializer, 409: forms.MarkConflictSerializer},
    )
    def put(self, request: Request, **route: int) -> Response:
        """Give or change the mark. The student needs no upload, and is told."""
        require_staff(self.user, self.lab().assignment.course)
        save_mark(self.user, self.item(), **self.read(forms.NewMarkSerializer))
        return self.get(request)

    @extend_schema(
        parameters=[forms.MarkChangeSerializer],
        responses={204: None, 409: forms.MarkConflictSerializer},
    )
    def delete(self, request: Request, **route: int) -> Response:
        """Take the mark back."""
        given = self.read(forms.MarkChangeSerializer, request.query_params)
        take_back(self.user, self.item(), **given)
        return Response(status=status.HTTP_204_NO_CONTENT)

    def item(self) -> Item:
        return item_of(self.user, self.lab(), self.kwargs["part"], self.kwargs["student_pk"])

    def handle_exception(self, exc: Exception) -> Any:
        if not isinstance(exc, MarkConflict):
            return super().handle_exception(exc)
        shown = forms.MarkConflictSerializer({"detail": exc.message, "item": self.item()})
        return Response(shown.data, status=status.HTTP_409_CONFLICT)
