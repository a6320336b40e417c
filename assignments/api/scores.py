from typing import Any

from rest_framework import serializers

from assignments.api.accounts import PersonSerializer
from assignments.models import User
from assignments.submissions.scores import ScoreTable, Standing


class StandingSerializer(serializers.Serializer):
    score = serializers.FloatField(allow_null=True, help_text="The best attempt's, from 0 to 100.")
    attempts = serializers.IntegerField()
    pending = serializers.IntegerField(help_text="Attempts that are not graded yet.")
    latest_submission = serializers.IntegerField(source="latest_submission_id", allow_null=True)


class StudentScoreSerializer(StandingSerializer):
    student = PersonSerializer()


class AssignmentScoreSerializer(StandingSerializer):
    assignment = serializers.IntegerField()


class ScoreRowSerializer(serializers.Serializer):
    student = PersonSerializer()
    scores = AssignmentScoreSerializer(many=True)


def student_scores(standings: list[tuple[User, Standing]]) -> list[dict[str, Any]]:
    return [{"student": student, **vars(standing)} for student, standing in standings]


def score_rows(table: ScoreTable) -> list[dict[str, Any]]:
    return [
        {
            "student": row.student,
            "scores": [
                {"assignment": assignment.pk, **vars(standing)}
                for assignment, standing in zip(table.assignments, row.standings, strict=True)
            ],
        }
        for row in table.rows
    ]
