from rest_framework import serializers

from assignments.api.accounts.views import PersonSerializer
from assignments.api.scores.serializers import ScoreRowSerializer
from assignments.dashboard.search import MAX_SEARCH
from assignments.dashboard.submissions import STATES
from assignments.grading.status import QueueStatus
from worker.sandbox.obstacles import Cause


def _text(help_text: str, max_length: int = MAX_SEARCH) -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, max_length=max_length, help_text=help_text
    )


def _id(help_text: str) -> serializers.IntegerField:
    return serializers.IntegerField(
        required=False, min_value=1, max_value=2**63 - 1, help_text=help_text
    )


class ScopeQuery(serializers.Serializer):
    assignment = _id("This assignment in place of the current ones.")


class GridQuery(serializers.Serializer):
    search = _text("Words of a student's name, e-mail address or ID number, in any case.")
    group = _text("A group's exact name.", max_length=200)


class SubmissionQuery(serializers.Serializer):
    assignment = _id("An assignment's id.")
    author = _id("A person's id.")
    search = _text("Words of a student's name, e-mail address or ID number, in any case.")
    finding = _text("A finding's code.")
    state = serializers.ChoiceField(STATES, required=False)
    latest = serializers.BooleanField(
        required=False, help_text="Each student's last graded attempt only."
    )


class HeadlineSerializer(serializers.Serializer):
    students = serializers.IntegerField()
    active_students = serializers.IntegerField(help_text="Submitted in the last 7 days.")
    recent_submissions = serializers.IntegerField(help_text="In the last 7 days.")
    assignments = serializers.IntegerField()
    open_assignments = serializers.IntegerField()
    current_assignments = serializers.ListField(child=serializers.IntegerField())


class DistributionSerializer(serializers.Serializer):
    students = serializers.IntegerField()
    scored = serializers.IntegerField()
    late = serializers.IntegerField()
    mean = serializers.FloatField(allow_null=True)
    median = serializers.FloatField(allow_null=True)
    bins = serializers.ListField(
        child=serializers.IntegerField(), help_text="Students in [0, 10), ..., [90, 100]."
    )


class CommonFindingSerializer(serializers.Serializer):
    assignment = serializers.IntegerField(source="assignment.pk")
    code = serializers.CharField()
    students = serializers.IntegerField()
    example = serializers.CharField()
    example_submission = serializers.IntegerField(source="example_submission_id")


class StuckSerializer(serializers.Serializer):
    student = PersonSerializer()
    assignment = serializers.IntegerField(source="assignment.pk")
    attempts = serializers.IntegerField()
    latest_submission = serializers.IntegerField(source="latest_submission_id")
    first_finding = serializers.CharField(allow_blank=True)


class NotStartedSerializer(serializers.Serializer):
    student = PersonSerializer(source="user")
    group = serializers.CharField(allow_blank=True)


class GridRowSerializer(ScoreRowSerializer):
    group = serializers.CharField(allow_blank=True)


class ObstacleSerializer(serializers.Serializer):
    cause = serializers.CharField(help_text=f"One of {', '.join(f'`{each}`' for each in Cause)}.")
    sandbox = serializers.CharField(allow_blank=True, help_text="The one that the worker wants.")
    detail = serializers.CharField(allow_blank=True)
    advice = serializers.CharField(allow_blank=True)


class LiveWorkerSerializer(serializers.Serializer):
    name = serializers.CharField()
    sandbox = serializers.CharField(allow_blank=True, help_text="Blank while it cannot grade.")
    slots = serializers.IntegerField()
    seen_at = serializers.DateTimeField()
    can_grade = serializers.BooleanField()
    obstacle = ObstacleSerializer(allow_null=True)


class CourseQueueSerializer(serializers.Serializer):
    waiting = serializers.IntegerField()
    running = serializers.IntegerField()
    background = serializers.IntegerField(help_text="Waiting runs that yield to uploads.")
    failed = serializers.IntegerField()
    oldest_wait_seconds = serializers.SerializerMethodField()
    workers = LiveWorkerSerializer(many=True)
    paused = serializers.BooleanField(help_text="No worker can grade now.")

    def get_oldest_wait_seconds(self, status: QueueStatus) -> float | None:
        return None if status.oldest_wait is None else status.oldest_wait.total_seconds()
