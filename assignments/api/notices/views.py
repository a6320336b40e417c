from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import OptionalFlag, Resource, id_filter
from assignments.notices.actions import mark_one_read, mark_read
from assignments.notices.models import Notice
from assignments.notices.permissions import unread_notices, visible_notices


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    kind = serializers.CharField(read_only=True, help_text="As the action in the course's history.")
    message = serializers.CharField(read_only=True, help_text="In the request's language.")
    link = serializers.CharField(read_only=True, help_text="The page that it is about.")

    class Meta:
        model = Notice
        fields = ["id", "course", "assignment", "kind", "message", "link", "created_at", "read_at"]
        read_only_fields = fields


class NoticeFilters(serializers.Serializer):
    course = id_filter("course_id")
    unread = OptionalFlag(source="read_at__isnull", required=False)


class ReadingSerializer(serializers.Serializer):
    up_to = serializers.IntegerField(
        required=False, min_value=1, help_text="A notice's id. Later ones stay unread."
    )


class UnreadSerializer(serializers.Serializer):
    unread = serializers.IntegerField(help_text="How many are left.")


@extend_schema_view(list=extend_schema(parameters=[NoticeFilters]))
class Notices(Resource[Notice]):
    """What you have been told in your courses, newest first."""

    model = Notice
    serializer_class = NoticeSerializer
    filters = NoticeFilters

    def visible(self, user: User) -> QuerySet[Notice]:
        return visible_notices(user)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="read")
    def read_one(self, request: Request, pk: str) -> Response:
        """Mark it as read."""
        mark_one_read(self.user, self.get_object())
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(
        operation_id="notices_read_all", request=ReadingSerializer, responses=UnreadSerializer
    )
    @action(detail=False, methods=["post"], url_path="read")
    def read_all(self, request: Request) -> Response:
        """Mark them all as read."""
        mark_read(self.user, **self.read(ReadingSerializer, request.data))
        return Response({"unread": unread_notices(self.user).count()})
