from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import ArchivedFilter, download, id_filter
from assignments.api.publishing.instructing import AssignmentResource
from assignments.api.publishing.serializers import (
    AssignmentSerializer,
    CustomisationSerializer,
    EditedSerializer,
    EditSerializer,
    LanguageSerializer,
    MoveSerializer,
    ProposedTestsSerializer,
    PublishSerializer,
    SavedTestsSerializer,
    TermsSerializer,
    VersionSerializer,
    WeeklyOutcomeSerializer,
    WeeklySerializer,
)
from assignments.api.scores.serializers import StudentScoreSerializer, student_scores
from assignments.courses.ordering import ByName
from assignments.dashboard.search import find_students
from assignments.labs.handouts import STARTER_NAME, lab_starter
from assignments.labs.models import Lab
from assignments.own_tasks.changing import is_own, propose_tests
from assignments.own_tasks.publishing import own_task_named, publish_own_task
from assignments.publishing.actions import (
    delete_assignment,
    edit_assignment,
    publish_task,
)
from assignments.publishing.customising import Saved, change_tests, list_versions, read_tests
from assignments.publishing.lifecycle import make_move
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_assignments, visible_of_any_kind
from assignments.publishing.statements import statement_with_rules
from assignments.publishing.terms import terms_of
from assignments.publishing.versions import base_task_of
from assignments.publishing.weekly import plan_weekly, publish_weekly
from assignments.scores.reading import assignment_scores
from reference.own_tasks.definition import PREFIX

OF_A_TASK = ("tests", "replace_tests", "versions", "terms")


class AssignmentFilters(serializers.Serializer):
    course = id_filter("course_id")
    archived = ArchivedFilter("course__archived_at")
    task = serializers.SlugField(source="task_slug", required=False)
    part_of = id_filter("part_of_id")
    in_labs = serializers.BooleanField(
        required=False, help_text="The tasks within labs, in place of single tasks and labs."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        within = attrs.pop("in_labs", False) or "part_of_id" in attrs
        return attrs | {"part_of__isnull": not within}


@extend_schema_view(list=extend_schema(parameters=[AssignmentFilters]))
class Assignments(AssignmentResource):
    """The assignments of your courses. Drafts and scheduled ones are for staff alone.

    A student whose group has its own dates gets those.
    """

    serializer_class = AssignmentSerializer
    filters = AssignmentFilters

    def visible(self, user: User) -> QuerySet[Assignment]:
        visible = visible_assignments if self.action in OF_A_TASK else visible_of_any_kind
        return visible(user).select_related("current_version", "resit_of")

    @extend_schema(request=PublishSerializer)
    def create(self, request: Request) -> Response:
        """Publish a task of the catalogue, or an own one. For the course's instructors."""
        fields = self._read_for(self._named_course(), PublishSerializer)
        if fields["task_slug"].startswith(PREFIX):
            own_task = own_task_named(fields.pop("course"), fields.pop("task_slug"))
            return self.created(publish_own_task(self.user, own_task, **fields))
        return self.created(publish_task(self.user, **fields))

    @extend_schema(request=WeeklySerializer, responses=WeeklyOutcomeSerializer)
    @action(detail=False, methods=["post"])
    def weekly(self, request: Request) -> Response:
        """Publish many tasks with weekly deadlines. Repeating it adds only what is missing."""
        fields = self._read_for(self._named_course(), WeeklySerializer)
        schedule = plan_weekly if fields.pop("preview") else publish_weekly
        return Response(WeeklyOutcomeSerializer(schedule(self.user, **fields)).data)

    @extend_schema(request=EditSerializer, responses=EditedSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the title, points, statements, dates or policy. For the course's instructors."""
        assignment = self.get_object()
        changes = self._read_for(assignment.course, EditSerializer)
        return _edited(assignment, edit_assignment(self.user, assignment, **changes))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete an assignment that has no submissions or marks."""
        delete_assignment(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=MoveSerializer, responses=EditedSerializer)
    @action(detail=True, methods=["post"])
    def state(self, request: Request, pk: str) -> Response:
        """Publish now, take back to draft, close now or reopen."""
        assignment = self.get_object()
        move = self._read_for(assignment.course, MoveSerializer)["move"]
        return _edited(assignment, make_move(self.user, assignment, move))

    @extend_schema(responses=CustomisationSerializer)
    @action(detail=True)
    def tests(self, request: Request, pk: str) -> Response:
        """How the tests differ from the catalogue's. For the course's staff."""
        tests = read_tests(self.user, self.get_object())
        return Response(tests.model_dump(mode="json", exclude={"own_task"}))

    @extend_schema(
        request=CustomisationSerializer,
        responses={200: SavedTestsSerializer, 202: ProposedTestsSerializer},
    )
    @tests.mapping.put
    def replace_tests(self, request: Request, pk: str) -> Response:
        """Make a new version, if the reference solver passes it. `{}` is the catalogue's tests."""
        if not is_own(assignment := self.get_object()):
            saved = change_tests(self.user, assignment, request.data)
        elif (change := propose_tests(self.user, assignment, request.data)).tryout:
            queued: dict[str, Any] = {"version": None, "warnings": [], "trial": change.tryout.pk}
            return Response(queued, status=status.HTTP_202_ACCEPTED)
        else:
            saved = Saved(change.version, [])
        return Response(SavedTestsSerializer(saved).data)

    @extend_schema(responses=VersionSerializer(many=True))
    @action(detail=True)
    def versions(self, request: Request, pk: str) -> Response:
        """Every version of the tests, newest first. For the course's staff."""
        return self.page_of(list_versions(self.user, self.get_object()), VersionSerializer)

    @extend_schema(responses=TermsSerializer)
    @action(detail=True)
    def terms(self, request: Request, pk: str) -> Response:
        """The changed weights, limits, forms and imports, as students are told of them."""
        return Response(TermsSerializer(terms_of(self.get_object())).data)

    @extend_schema(
        parameters=[LanguageSerializer], responses={(200, "text/markdown"): OpenApiTypes.STR}
    )
    @action(detail=True)
    def statement(self, request: Request, pk: str) -> HttpResponse:
        """Markdown, with TeX between dollar signs."""
        asked = self.read(LanguageSerializer, request.query_params)
        text = statement_with_rules(self.get_object(), asked.get("language"))
        return HttpResponse(text, content_type="text/markdown; charset=utf-8")

    @extend_schema(responses={(200, "text/x-python"): OpenApiTypes.STR})
    @action(detail=True)
    def starter(self, request: Request, pk: str) -> HttpResponse:
        """The file that a student starts from."""
        assignment = self.get_object()
        if assignment.is_lab:
            source = lab_starter(get_object_or_404(Lab, pk=assignment.pk)).encode()
            return download(STARTER_NAME, source, "text/x-python; charset=utf-8")
        task = base_task_of(assignment)
        source = task.starter().encode()
        return download(f"{task.function}.py", source, "text/x-python; charset=utf-8")

    @extend_schema(responses=StudentScoreSerializer(many=True))
    @action(detail=True)
    def scores(self, request: Request, pk: str) -> Response:
        """Where each student stands. For the course's staff."""
        assignment = self.get_object()
        students: Any = ByName(find_students(self.user, assignment.course))
        page = [each.user for each in self.paginate_queryset(students) or ()]
        rows = student_scores(assignment_scores(self.user, assignment, page))
        return self.get_paginated_response(StudentScoreSerializer(rows, many=True).data)


def _edited(assignment: Assignment, warnings: list[str]) -> Response:
    return Response({**AssignmentSerializer(assignment).data, "warnings": warnings})
