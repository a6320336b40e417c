from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

from rest_framework import serializers

from assignments.accounts.models import User
from assignments.api.accounts.views import PersonSerializer
from assignments.api.totals.serializers import TotalSerializer
from assignments.dashboard.grid import Grid
from assignments.scores.reading import Standing


class StandingSerializer(serializers.Serializer):
    score = serializers.FloatField(
        allow_null=True, help_text="From 0 to 100, after the penalty or the override."
    )
    raw_score = serializers.FloatField(allow_null=True, help_text="The counted attempt's own.")
    late_days = serializers.IntegerField()
    penalty = serializers.FloatField(help_text="In per cent of the raw score.")
    overridden = serializers.BooleanField()
    override_comment = serializers.CharField()
    due_at = serializers.DateTimeField(allow_null=True, help_text="With any extension.")
    closes_at = serializers.DateTimeField(allow_null=True, help_text="With any extension.")
    extended = serializers.BooleanField()
    group_deadline = serializers.BooleanField(help_text="The student's group has its own dates.")
    exempt = serializers.BooleanField(help_text="It is a resit that is set for other students.")
    attempt_limit = serializers.IntegerField(allow_null=True, help_text="With any extension.")
    counted_submission = serializers.IntegerField(source="counted_submission_id", allow_null=True)
    attempts = serializers.IntegerField()
    pending = serializers.IntegerField(help_text="Attempts that are not graded yet.")
    latest_submission = serializers.IntegerField(source="latest_submission_id", allow_null=True)
    counted_upload = serializers.IntegerField(
        source="counted_upload_id",
        allow_null=True,
        help_text="For a lab, in place of a submission.",
    )
    latest_upload = serializers.IntegerField(source="latest_upload_id", allow_null=True)
    awaits_marking = serializers.BooleanField(help_text="A hand-marked part has no mark yet.")
    provisional = serializers.BooleanField(help_text="A contest's final will replace the score.")
    in_final = serializers.BooleanField(help_text="The counted submission is in that final.")


class StudentScoreSerializer(StandingSerializer):
    student = PersonSerializer()


class AssignmentScoreSerializer(StandingSerializer):
    assignment = serializers.IntegerField()

    def to_representation(self, instance: dict[str, Any]) -> dict[str, Any]:
        # A page of the grid has thousands, with the same few dates.
        return {
            name: None if (value := instance[source]) is None else shown(value)
            for name, source, shown in self._columns
        }

    @cached_property
    def _columns(self) -> list[tuple[str, str, Callable[[Any], Any]]]:
        return [
            (name, field.source_attrs[0], cache(field.to_representation))
            for name, field in self.fields.items()
        ]


class ScoreRowSerializer(serializers.Serializer):
    student = PersonSerializer()
    scores = AssignmentScoreSerializer(many=True)
    total = TotalSerializer()


def student_scores(standings: list[tuple[User, Standing]]) -> list[dict[str, Any]]:
    return [{"student": student, **vars(standing)} for student, standing in standings]


def score_rows(grid: Grid) -> list[dict[str, Any]]:
    return [
        {
            "student": row.enrolment.user,
            "group": row.enrolment.group,
            "scores": [{"assignment": a.pk, **vars(standing)} for a, standing in row.cells],
            "total": row.total,
        }
        for row in grid.rows
    ]
