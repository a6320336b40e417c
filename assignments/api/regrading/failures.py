from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.permissions import require
from assignments.api.base import PeopleView
from assignments.api.regrading.regrades import RegradeSerializer
from assignments.courses.permissions import can_review
from assignments.regrading.actions import regrade_failed_in_course
from assignments.regrading.failures import failures_by_assignment
from assignments.regrading.progress import visible_regrades


class FailuresOfOneSerializer(serializers.Serializer):
    assignment = serializers.IntegerField()
    failed = serializers.IntegerField()


class FailuresSerializer(serializers.Serializer):
    total = serializers.IntegerField()
    assignments = FailuresOfOneSerializer(many=True)


class RegradedFailuresSerializer(serializers.Serializer):
    total = serializers.IntegerField(help_text="How many submissions are graded again.")
    regrades = RegradeSerializer(many=True, help_text="One for each assignment that had any.")


class FailedRuns(PeopleView):
    @extend_schema(responses=FailuresSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How many submissions the grader failed on, and that are not queued again. For staff."""
        course = self.course(pk)
        require(can_review(self.user, course), _("Only the course's staff may."))
        counts = failures_by_assignment(course)
        rows = [{"assignment": each.pk, "failed": count} for each, count in counts.items()]
        return Response({"total": sum(counts.values()), "assignments": rows})

    @extend_schema(request=None, responses={201: RegradedFailuresSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Grade them again. For the course's instructors."""
        started = regrade_failed_in_course(self.user, self.course(pk))
        found = visible_regrades(self.user).filter(pk__in=[each.pk for each in started])
        regrades = RegradeSerializer(found, many=True).data
        answer = {"total": sum(each["total"] for each in regrades), "regrades": regrades}
        return Response(answer, status=status.HTTP_201_CREATED)
