"""What the API's views share."""

from collections.abc import Callable
from typing import Any, TypeVar

from allauth.utils import build_absolute_uri
from django.db.models import Model, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from rest_framework import mixins, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView
from rest_framework.viewsets import GenericViewSet

from assignments.accounts.models import User
from assignments.api.authentication import caller
from assignments.courses.models import Course, Enrolment
from assignments.courses.permissions import visible_courses, visible_enrolments

M = TypeVar("M", bound=Model)
KEY_HEADER = "Idempotency-Key"
# More than any class, and fewer than SQLite takes as one query's parameters.
MAX_IDS = 10_000


class Resource(mixins.ListModelMixin, mixins.RetrieveModelMixin, GenericViewSet[M]):
    """A paginated collection. Subclasses say in `visible` which part of it the caller sees."""

    lookup_value_regex = "[0-9]{1,18}"
    model: type[M]
    filters: type[serializers.Serializer] = serializers.Serializer
    """The list's query parameters; each field's source is an ORM lookup."""

    def visible(self, user: User) -> QuerySet[M]:
        raise NotImplementedError

    @property
    def user(self) -> User:
        return caller(self.request)

    def get_queryset(self) -> QuerySet[M]:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        found = self.visible(self.user)
        if self.action == "list":
            return self.narrow(found, self.read(self.filters, self.request.query_params))
        return found

    def narrow(self, found: QuerySet[M], asked: dict[str, Any]) -> QuerySet[M]:
        return found.filter(**asked)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        return super().finalize_response(request, echo_key(request, response), *args, **kwargs)

    def read(self, form: type[serializers.Serializer], data: Any) -> dict[str, Any]:
        serializer = form(data=data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def created(self, instance: M) -> Response:
        return Response(self.get_serializer(instance).data, status=status.HTTP_201_CREATED)

    def page_of(self, items: Any, form: type[serializers.Serializer]) -> Response:
        page = form(self.paginate_queryset(items), many=True, context=self.get_serializer_context())
        return self.get_paginated_response(page.data)


class VisibleId(serializers.PrimaryKeyRelatedField):
    """The id of an object that the caller can see. Any other is reported not to exist."""

    def __init__(
        self, model: type[M], visible: Callable[[User], QuerySet[M]], **options: Any
    ) -> None:
        super().__init__(
            queryset=model._default_manager.none(), pk_field=serializers.IntegerField(), **options
        )
        self.visible = visible

    def get_queryset(self) -> QuerySet[Any]:
        return self.visible(caller(self.context["request"]))


def echo_key(request: Request, response: Any) -> Any:
    """The echo tells a client that it may safely send an upload again."""
    key = request.headers.get(KEY_HEADER, "")
    if key and key.isascii() and key.isprintable():
        response[KEY_HEADER] = key
    return response


class Number(serializers.FloatField):
    """Unlike its parent, it does not take `true` for 1."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):
            self.fail("invalid")
        return super().to_internal_value(data)


def id_filter(lookup: str) -> serializers.IntegerField:
    return serializers.IntegerField(source=lookup, required=False, min_value=1, max_value=2**63 - 1)


class OptionalFlag(serializers.BooleanField):
    """Left out of a form or a query, it is not given, where a plain flag would be false."""

    default_empty_html = serializers.empty


class ArchivedFilter(OptionalFlag):
    """By the lookup of a course's `archived_at`. Left out, it keeps both kinds."""

    def __init__(self, lookup: str) -> None:
        help_text = "Only archived courses, or only the others. By default both."
        super().__init__(source=f"{lookup}__isnull", required=False, help_text=help_text)

    def to_internal_value(self, data: Any) -> bool:
        return not super().to_internal_value(data)


def ids(**options: Any) -> serializers.ListField:
    child = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    return serializers.ListField(child=child, max_length=MAX_IDS, **options)


def download(name: str, content: bytes, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(
        content, content_type=content_type, headers={"Content-Disposition": disposition}
    )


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
