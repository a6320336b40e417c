from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.permissions import require
from assignments.api.base import ids
from assignments.api.publishing.instructing import InstructorView
from assignments.api.publishing.serializers import AssignmentSerializer, EditSerializer
from assignments.courses.permissions import can_review
from assignments.publishing.permissions import visible_marked
from assignments.resits.actions import add_resit, candidates_of, choose_candidates

STUDENTS = "The people's ids of the students for whom it is set; null for everyone."


class ResitSerializer(EditSerializer):
    title = serializers.CharField(
        max_length=200,
        allow_blank=True,
        required=False,
        help_text="By default the first sitting's, marked as a resit in the reader's language.",
    )
    students = ids(required=False, allow_null=True, help_text=STUDENTS)


class CandidatesSerializer(serializers.Serializer):
    students = ids(allow_null=True, help_text=STUDENTS)


class Resit(InstructorView):
    @extend_schema(request=ResitSerializer, responses={201: AssignmentSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Set a task or a lab again, with its tests, statement and policy but its own dates."""
        assignment = get_object_or_404(visible_marked(self.user), pk=pk)
        resit = add_resit(
            self.user, assignment, **self.read_for(assignment.course, ResitSerializer)
        )
        return Response(AssignmentSerializer(resit).data, status=status.HTTP_201_CREATED)


class Candidates(InstructorView):
    serializer_class = CandidatesSerializer

    def get(self, request: Request, pk: int) -> Response:
        """For whom it is set. For the course's staff."""
        assignment = get_object_or_404(visible_marked(self.user), pk=pk)
        require(can_review(self.user, assignment.course), _("Only the course's staff may."))
        return Response({"students": candidates_of(assignment)})

    def put(self, request: Request, pk: int) -> Response:
        """Set a resit for these students alone. The others neither see it nor miss it."""
        resit = get_object_or_404(visible_marked(self.user), pk=pk)
        choose_candidates(self.user, resit, **self.read_for(resit.course, CandidatesSerializer))
        return Response({"students": candidates_of(resit)})
