from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource, download, id_filter
from assignments.api.own_tasks import serializers as forms
from assignments.api.publishing.instructing import InstructorResource
from assignments.api.publishing.serializers import (
    AssignmentSerializer,
    EditSerializer,
)
from assignments.own_tasks import actions
from assignments.own_tasks.models import OwnTask, Tryout
from assignments.own_tasks.permissions import visible_own_tasks, visible_tryouts
from assignments.own_tasks.publishing import publish_own_task, update_assignments
from assignments.wording import translated
from reference.interfaces import OFFERS
from reference.own_tasks.building import measures_of
from reference.own_tasks.files import MAX_FILE_BYTES

CREATED = {201: forms.OwnTaskDetailSerializer}


class OwnTaskFilters(serializers.Serializer):
    course = id_filter("course_id")


@extend_schema_view(list=extend_schema(parameters=[OwnTaskFilters]))
class OwnTasks(InstructorResource[OwnTask]):
    """Tasks that a course's instructors have made. For its staff."""

    model = OwnTask
    filters = OwnTaskFilters

    def visible(self, user: User) -> QuerySet[OwnTask]:
        return visible_own_tasks(user)

    def get_serializer_class(self) -> type[forms.OwnTaskSerializer]:
        return forms.OwnTaskSerializer if self.action == "list" else forms.OwnTaskDetailSerializer

    @extend_schema(request=forms.NewOwnTaskSerializer, responses=CREATED)
    def create(self, request: Request) -> Response:
        """Make a task, and queue its trial. It can be published once `state` is `passed`."""
        fields = self._read_for(self._named_course(), forms.NewOwnTaskSerializer)
        return self.created(actions.create_own_task(self.user, **fields))

    @extend_schema(request=forms.OwnTaskEditSerializer)
    def update(self, request: Request, pk: str) -> Response:
        """Make a new version, and queue its trial. Assignments keep theirs until updated."""
        own_task = self.get_object()
        fields = self._read_for(own_task.course, forms.OwnTaskEditSerializer)
        return self._shown(actions.edit_own_task(self.user, own_task, **fields))

    @extend_schema(request=forms.OwnTaskChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """As PUT, but what is left out stays."""
        own_task = self.get_object()
        fields = self._read_for(own_task.course, forms.OwnTaskChangeSerializer)
        now = own_task.latest.package
        definition = dict(now.definition) | fields.get("definition", {})
        solutions = fields.get("solutions", now.solutions)
        return self._shown(actions.edit_own_task(self.user, own_task, definition, solutions))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a task that no assignment uses."""
        actions.delete_own_task(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="try-again")
    def try_again(self, request: Request, pk: str) -> Response:
        """Queue another trial of the same version, unless one is under way."""
        return self._shown(actions.try_again(self.user, self.get_object()))

    @extend_schema(request=EditSerializer, responses={201: AssignmentSerializer})
    @action(detail=True, methods=["post"])
    def publish(self, request: Request, pk: str) -> Response:
        """Add it to its course as an assignment, which opens now unless the request says when."""
        own_task = self.get_object()
        settings = self._read_for(own_task.course, EditSerializer)
        assignment = publish_own_task(self.user, own_task, **settings)
        return Response(AssignmentSerializer(assignment).data, status=status.HTTP_201_CREATED)

    @extend_schema(
        request=forms.AssignmentsToUpdateSerializer, responses=forms.UpdatedAssignmentsSerializer
    )
    @action(detail=True, methods=["post"], url_path="update-assignments")
    def update_assignments(self, request: Request, pk: str) -> Response:
        """Give its assignments the version that has passed. Scores change only by a regrade."""
        own_task = self.get_object()
        fields = self._read_for(own_task.course, forms.AssignmentsToUpdateSerializer)
        changes, warnings = update_assignments(self.user, own_task, **fields)
        updated = [
            {"assignment": each.pk, "version": made and made.number, "trial": tried and tried.pk}
            for each, (made, tried) in changes
        ]
        return Response({"updated": updated, "warnings": warnings})

    @extend_schema(responses={(200, "application/json"): OpenApiTypes.OBJECT})
    @action(detail=True)
    def export(self, request: Request, pk: str) -> HttpResponse:
        """The task as one file, with its solver and further solutions."""
        return download(*actions.exported(self.get_object()), "application/json")

    @extend_schema(request=forms.OwnTaskImportSerializer, responses=CREATED)
    @action(
        detail=False,
        methods=["post"],
        url_path="import",
        url_name="import",
        parser_classes=[MultiPartParser],
    )
    def bring_in(self, request: Request) -> Response:
        """Make a task from an exported file, and queue its trial."""
        fields = self._read_for(self._named_course(), forms.OwnTaskImportSerializer)
        content = fields["file"].read(MAX_FILE_BYTES + 1)
        return self.created(actions.import_own_task(self.user, fields["course"], content))

    @extend_schema(responses=forms.OfferedInterfaceSerializer(many=True))
    @action(detail=False, pagination_class=None)
    def interfaces(self, request: Request) -> Response:
        """What a definition can choose from."""
        return Response(
            [
                {
                    "interface": interface,
                    "name": translated(offer.name),
                    "oracles": offer.oracles,
                    "eps_means": measures_of(interface),
                    "families": {key: translated(f.name) for key, f in offer.families.items()},
                }
                for interface, offer in OFFERS.items()
            ]
        )

    def _shown(self, own_task: OwnTask) -> Response:
        return Response(self.get_serializer(own_task).data)


class TrialFilters(serializers.Serializer):
    own_task = id_filter("own_task_id")
    assignment = id_filter("assignment_id")


@extend_schema_view(list=extend_schema(parameters=[TrialFilters]))
class Trials(Resource[Tryout]):
    """How own tasks' solvers and solutions fared in the sandbox, newest first. For the staff."""

    model = Tryout
    serializer_class = forms.TrialSerializer
    filters = TrialFilters

    def visible(self, user: User) -> QuerySet[Tryout]:
        return visible_tryouts(user)
