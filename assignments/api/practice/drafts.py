from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import PeopleView
from assignments.practice.drafts import DraftConflict, draft_of, save_draft
from assignments.publishing.permissions import visible_assignments


class DraftSerializer(serializers.Serializer):
    text = serializers.CharField(allow_blank=True, trim_whitespace=False)
    revision = serializers.IntegerField(
        min_value=0, help_text="0 before the first save. Send the one that you last read."
    )
    saved_at = serializers.DateTimeField(read_only=True, allow_null=True)


class OwnDraft(PeopleView):
    @extend_schema(responses=DraftSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What you have in this assignment's editor."""
        assignment = get_object_or_404(visible_assignments(self.user), pk=pk)
        return Response(DraftSerializer(draft_of(self.user, assignment)).data)

    @extend_schema(request=DraftSerializer, responses={200: DraftSerializer, 409: DraftSerializer})
    def put(self, request: Request, pk: int) -> Response:
        """Replace it. If it has changed since `revision`, the answer is 409 and the stored one."""
        assignment = get_object_or_404(visible_assignments(self.user), pk=pk)
        try:
            draft = save_draft(self.user, assignment, **self.read(DraftSerializer))
        except DraftConflict as conflict:
            return Response(DraftSerializer(conflict.stored).data, status.HTTP_409_CONFLICT)
        return Response(DraftSerializer(draft).data)
