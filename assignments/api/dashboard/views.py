from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.viewsets import GenericViewSet

from assignments.accounts.models import User
from assignments.api.authentication import caller
from assignments.api.dashboard import serializers as forms
from assignments.api.scores.serializers import score_rows
from assignments.api.submissions.views import SubmissionSerializer
from assignments.courses.models import Course
from assignments.courses.ordering import ByName
from assignments.courses.permissions import require_staff, visible_courses
from assignments.dashboard import attention
from assignments.dashboard.distribution import distribution_of
from assignments.dashboard.findings import commonest_findings
from assignments.dashboard.grid import grid_of
from assignments.dashboard.headline import headline_of
from assignments.dashboard.scope import current_assignments
from assignments.dashboard.search import find_students
from assignments.dashboard.submissions import find_submissions, loaded
from assignments.grading.status import queue_status
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_of_any_kind


class CourseDashboard(GenericViewSet[Course]):
    queryset = Course.objects.none()
    lookup_value_regex = "[0-9]{1,18}"

    @extend_schema(responses=forms.HeadlineSerializer)
    @action(detail=True, url_path="dashboard")
    def headline(self, request: Request, pk: str) -> Response:
        """The headline numbers, and which assignments are current."""
        user, course = self._reviewed()
        current = {"current_assignments": [a.pk for a in current_assignments(user, course)]}
        return Response(forms.HeadlineSerializer(vars(headline_of(user, course)) | current).data)

    @extend_schema(
        parameters=[forms.ScopeQuery], responses=forms.CommonFindingSerializer(many=True)
    )
    @action(detail=True, url_path="dashboard/findings", pagination_class=None)
    def findings(self, request: Request, pk: str) -> Response:
        """The commonest findings in the students' last graded attempts."""
        found = commonest_findings(*self._scope())
        return Response(forms.CommonFindingSerializer(found, many=True).data)

    @extend_schema(parameters=[forms.ScopeQuery], responses=forms.StuckSerializer(many=True))
    @action(detail=True, url_path="dashboard/stuck")
    def stuck(self, request: Request, pk: str) -> Response:
        """Students with several graded attempts and no good one."""
        page = self._page(attention.stuck(*self._scope()))
        return self._answer(attention.described(page), forms.StuckSerializer)

    @extend_schema(parameters=[forms.ScopeQuery], responses=forms.NotStartedSerializer(many=True))
    @action(detail=True, url_path="dashboard/not-started")
    def not_started(self, request: Request, pk: str) -> Response:
        """Students who have submitted to none of the assignments."""
        page = self._page(attention.not_started(*self._scope()))
        return self._answer(page, forms.NotStartedSerializer)

    @extend_schema(responses=forms.CourseQueueSerializer)
    @action(detail=True, url_path="dashboard/queue")
    def queue(self, request: Request, pk: str) -> Response:
        """The course's unfinished runs, and the live workers."""
        _, course = self._reviewed()
        return Response(forms.CourseQueueSerializer(queue_status(course)).data)

    @extend_schema(parameters=[forms.GridQuery], responses=forms.GridRowSerializer(many=True))
    @action(detail=True, url_path="dashboard/grid")
    def grid(self, request: Request, pk: str) -> Response:
        """The matching students' scores on every assignment, and their totals."""
        user, course = self._reviewed()
        page = self._page(ByName(find_students(user, course, **self._query(forms.GridQuery))))
        return self._answer(score_rows(grid_of(user, course, page)), forms.GridRowSerializer)

    @extend_schema(parameters=[forms.SubmissionQuery], responses=SubmissionSerializer(many=True))
    @action(detail=True, url_path="dashboard/submissions")
    def submissions(self, request: Request, pk: str) -> Response:
        """The matching submissions, newest first."""
        found = find_submissions(*self._reviewed(), **self._query(forms.SubmissionQuery))
        return self._answer(loaded(self._page(found)), SubmissionSerializer)

    def _reviewed(self) -> tuple[User, Course]:
        user = caller(self.request)
        course = get_object_or_404(visible_courses(user), pk=self.kwargs["pk"])
        require_staff(user, course)
        return user, course

    def _scope(self) -> tuple[User, Course, list[Assignment]]:
        user, course = self._reviewed()
        if chosen := self._query(forms.ScopeQuery).get("assignment"):
            return user, course, [get_object_or_404(course.assignments, pk=chosen)]
        return user, course, current_assignments(user, course)

    def _query(self, form: type[Serializer]) -> dict[str, Any]:
        serializer = form(data=self.request.query_params)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def _page(self, items: Any) -> list[Any]:
        return list(self.paginate_queryset(items) or ())

    def _answer(self, page: list[Any], form: type[Serializer]) -> Response:
        rows = form(page, many=True, context=self.get_serializer_context())
        return self.get_paginated_response(rows.data)


class AssignmentDashboard(GenericViewSet[Assignment]):
    queryset = Assignment.objects.none()
    lookup_value_regex = "[0-9]{1,18}"

    @extend_schema(responses=forms.DistributionSerializer)
    @action(detail=True)
    def distribution(self, request: Request, pk: str) -> Response:
        """How the students' counted scores are spread."""
        user = caller(request)
        assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
        return Response(forms.DistributionSerializer(distribution_of(user, assignment)).data)
