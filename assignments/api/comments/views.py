from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.authentication import caller
from assignments.api.base import KEY_HEADER, Resource
from assignments.api.comments import serializers
from assignments.comments import actions
from assignments.comments.awaiting import described, queue_of
from assignments.comments.models import Comment, Thread
from assignments.comments.permissions import (
    revisions_for,
    visible_comments,
    visible_threads,
    with_comments,
)
from assignments.courses.permissions import visible_courses

IDEMPOTENCY_KEY = OpenApiParameter(
    KEY_HEADER,
    location=OpenApiParameter.HEADER,
    description="Any text. The same comment sent again with the same key is stored once.",
)


@extend_schema_view(list=extend_schema(parameters=[serializers.CommentFilters]))
class Comments(Resource[Comment]):
    """The comments on the submissions and lab uploads that you can see, oldest first."""

    model = Comment
    serializer_class = serializers.CommentSerializer
    filters = serializers.CommentFilters

    def visible(self, user: User) -> QuerySet[Comment]:
        return visible_comments(user)

    @extend_schema(request=serializers.NewCommentSerializer, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """Comment on a submission, a line or a lab upload, ask for a re-mark, or reply."""
        given = self.read(serializers.NewCommentSerializer, request.data)
        write: Any = actions.reply if "thread" in given else actions.start_thread
        return self.created(write(self.user, key=request.headers.get(KEY_HEADER, ""), **given))

    @extend_schema(request=serializers.CorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct a comment of your own. Its earlier text is kept."""
        comment = self.get_object()
        given = self.read(serializers.CorrectionSerializer, request.data)
        actions.correct(self.user, comment, **given)
        return Response(self.get_serializer(comment).data)

    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw a comment of your own, or with its reason your open request for a re-mark."""
        actions.withdraw(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses=serializers.RevisionSerializer(many=True))
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Its earlier texts, newest first. For its author and for staff."""
        earlier = revisions_for(self.user, self.get_object())
        return self.page_of(earlier, serializers.RevisionSerializer)


@extend_schema_view(list=extend_schema(parameters=[serializers.ThreadFilters]))
class Threads(Resource[Thread]):
    """First comments, each with its replies, oldest first. `POST comments/` starts one."""

    model = Thread
    serializer_class = serializers.ThreadSerializer
    filters = serializers.ThreadFilters

    def visible(self, user: User) -> QuerySet[Thread]:
        return with_comments(visible_threads(user))

    @extend_schema(request=serializers.ClosingSerializer, parameters=[IDEMPOTENCY_KEY])
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """For staff: close a request for a re-mark, or say that a comment needs no answer."""
        thread, given = self.get_object(), self.read(serializers.ClosingSerializer, request.data)
        actions.close_thread(self.user, thread, key=request.headers.get(KEY_HEADER, ""), **given)
        return Response(self.get_serializer(self.get_object()).data)


class Awaiting(GenericAPIView[Any]):
    @extend_schema(
        parameters=[serializers.AwaitingFilters],
        responses=serializers.AwaitingSerializer(many=True),
    )
    def get(self, request: Request, pk: int) -> Response:
        """For staff: re-mark requests, unanswered comments and items to mark, oldest first."""
        user, asked = caller(request), serializers.AwaitingFilters(data=request.query_params)
        course = get_object_or_404(visible_courses(user), pk=pk)
        asked.is_valid(raise_exception=True)
        queue: Any = queue_of(user, course, **asked.validated_data)
        page = described(self.paginate_queryset(queue) or ())
        return self.get_paginated_response(serializers.AwaitingSerializer(page, many=True).data)
