from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource, download, id_filter
from assignments.api.labs import serializers as forms
from assignments.api.labs.base import LabView, seen_by
from assignments.api.publishing.serializers import (
    CourseChoiceSerializer,
    LanguageSerializer,
)
from assignments.courses.models import Course
from assignments.deadlines.personal import show_group_dates
from assignments.labs.actions import create_lab, publish_ready_lab
from assignments.labs.dealing import variant_of
from assignments.labs.handouts import STARTER_NAME, lab_starter, lab_statement, ready_summaries
from assignments.labs.models import Lab
from assignments.labs.parts import parts_of
from assignments.labs.team_rules import TEAM_RULES, change_team_rules
from assignments.publishing.actions import delete_assignment, edit_assignment, require_instructor
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_marked
from assignments.teams.reading import team_of

OF_AN_OWN_LAB = {"variants", "parts", "raise_limits"}


class LabFilters(serializers.Serializer):
    course = id_filter("course_id")


@extend_schema_view(list=extend_schema(parameters=[LabFilters]))
class Labs(Resource[Assignment]):
    """The labs of your courses. A lab's id also works under `assignments/`."""

    model = Assignment
    serializer_class = forms.LabSerializer
    filters = LabFilters

    def visible(self, user: User) -> QuerySet[Assignment]:
        return visible_marked(user).filter(lab__isnull=False).select_related("lab")

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args and self.action == "list":
            show_group_dates(args[0], self.user)
        return super().get_serializer(*args, **kwargs)

    @extend_schema(responses=forms.LabDetailSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """A lab with its parts and your variant."""
        assignment = self.get_object()
        show_group_dates([assignment], self.user)
        return Response(self._shown(assignment.lab))

    @extend_schema(request=forms.NewLabSerializer, responses={201: forms.CreatedLabSerializer})
    def create(self, request: Request) -> Response:
        """Publish a ready-made lab or your own. With no parts, it is a draft."""
        course = self.read(CourseChoiceSerializer, request.data)["course"]
        given = self._read_for(course, forms.NewLabSerializer)
        if "ready" not in given:
            lab, warnings = create_lab(self.user, **given)
        elif given.get("variants") or given.get("parts"):
            refusal = _("A ready-made lab has its own parts and variants. Change them afterwards.")
            raise ValidationError({"ready": refusal})
        else:
            settings = {name: given[name] for name in given.keys() - OF_AN_OWN_LAB}
            lab, warnings = publish_ready_lab(self.user, **settings), []
        shown = self._shown(lab, forms.CreatedLabSerializer, warnings=warnings)
        return Response(shown, status=status.HTTP_201_CREATED)

    @extend_schema(request=forms.LabEditSerializer, responses=forms.LabDetailSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the title, statements, dates, policy or rules for teams. For instructors."""
        assignment = self.get_object()
        given = self._read_for(assignment.course, forms.LabEditSerializer)
        teams = {name: given.pop(name) for name in TEAM_RULES if name in given}
        with transaction.atomic():
            edit_assignment(self.user, assignment, **given)
            change_team_rules(self.user, assignment.lab, **teams)
        return Response(self._shown(assignment.lab))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a lab that has no uploads or marks."""
        delete_assignment(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(
        parameters=[LanguageSerializer], responses={(200, "text/markdown"): OpenApiTypes.STR}
    )
    @action(detail=True)
    def statement(self, request: Request, pk: str) -> HttpResponse:
        """Markdown with TeX: the lab's text, your variant and the parts."""
        lab, asked = self.get_object().lab, self.read(LanguageSerializer, request.query_params)
        text = lab_statement(lab, lab.variant(variant_of(lab, self.user)), asked.get("language"))
        return HttpResponse(text, content_type="text/markdown; charset=utf-8")

    @extend_schema(responses={(200, "text/x-python"): OpenApiTypes.STR})
    @action(detail=True)
    def starter(self, request: Request, pk: str) -> HttpResponse:
        """One file with the functions of all the lab's tasks."""
        source = lab_starter(self.get_object().lab).encode()
        return download(STARTER_NAME, source, "text/x-python; charset=utf-8")

    def _shown(
        self, lab: Lab, form: type[forms.LabSerializer] = forms.LabDetailSerializer, **context: Any
    ) -> Any:
        context |= seen_by(self.user, lab) | {
            "parts": parts_of(lab),
            "team": team_of(lab, self.user),
        }
        return form(lab.assignment, context=context).data

    def _read_for(self, course: Course, form: type[serializers.Serializer]) -> dict[str, Any]:
        require_instructor(self.user, course)
        with timezone.override(course.zone):
            return self.read(form, self.request.data)


class ReadyLabs(LabView):
    @extend_schema(responses=forms.ReadyLabSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The labs that are ready to publish."""
        return self.page_of(ready_summaries(), forms.ReadyLabSerializer)
