"""What the views of labs share."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework.generics import GenericAPIView
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from assignments.accounts.models import User
from assignments.api.authentication import caller
from assignments.courses.permissions import can_review
from assignments.labs.dealing import variant_of
from assignments.labs.models import Lab
from assignments.labs.permissions import visible_labs
from assignments.publishing.actions import require_instructor


def seen_by(user: User, lab: Lab) -> dict[str, Any]:
    """The context in which a lab's parts are serialised."""
    variant = lab.variant(variant_of(lab, user))
    return {"variant": variant, "staff": can_review(user, lab.assignment.course)}


class LabView(GenericAPIView[Any]):
    @property
    def user(self) -> User:
        return caller(self.request)

    def lab(self) -> Lab:
        return get_object_or_404(visible_labs(self.user), assignment__pk=self.kwargs["pk"])

    def managed_lab(self) -> Lab:
        lab = self.lab()
        require_instructor(self.user, lab.assignment.course)
        return lab

    def read(self, form: type[Serializer], data: Any = None) -> dict[str, Any]:
        serializer = form(data=self.request.data if data is None else data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def page(self, items: Any) -> list[Any]:
        return list(self.paginate_queryset(items) or ())

    def page_of(self, items: Any, form: type[Serializer], **context: Any) -> Response:
        return self.get_paginated_response(form(self.page(items), many=True, context=context).data)
