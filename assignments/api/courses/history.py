from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView

from assignments.api.authentication import caller
from assignments.courses.history import events_of
from assignments.courses.models import AuditEvent
from assignments.courses.permissions import visible_courses


class AuditEventSerializer(serializers.ModelSerializer[AuditEvent]):
    kind = serializers.CharField(read_only=True)
    actor_email = serializers.EmailField(source="actor.email", read_only=True)
    message = serializers.CharField(read_only=True, help_text="In the request's language.")

    class Meta:
        model = AuditEvent
        fields = ["id", "created_at", "actor", "actor_email", "kind", "action", "message", "values"]
        read_only_fields = fields


class AuditFilters(serializers.Serializer):
    kind = serializers.CharField(default="", allow_blank=True, help_text="A kind, or one action.")


@extend_schema(parameters=[AuditFilters])
class Trail(ListAPIView[AuditEvent]):
    """Who changed what in a course, newest first. For its staff."""

    serializer_class = AuditEventSerializer

    def get_queryset(self) -> QuerySet[AuditEvent]:
        if getattr(self, "swagger_fake_view", False):
            return AuditEvent.objects.none()
        user = caller(self.request)
        course = get_object_or_404(visible_courses(user), pk=self.kwargs["pk"])
        filters = AuditFilters(data=self.request.query_params)
        filters.is_valid(raise_exception=True)
        return events_of(user, course, filters.validated_data["kind"])
