"""The requests and answers of the leaderboard's routes."""

from rest_framework import serializers as s

from assignments.api.accounts.views import PersonSerializer
from assignments.leaderboard.ranking import Stage


class LeaderboardOptions(s.Serializer):
    stage = s.ChoiceField(
        [each.value for each in Stage],
        required=False,
        help_text="By default the final ranking, once there is one.",
    )
    page = s.IntegerField(required=False, min_value=1)
    page_size = s.IntegerField(required=False, min_value=1)


class LeaderboardRowSerializer(s.Serializer):
    rank = s.IntegerField(allow_null=True, help_text="Equals share one. Null for a baseline.")
    tied = s.BooleanField()
    name = s.CharField(help_text="An entrant's pseudonym, or a baseline's title.")
    digits = s.FloatField(help_text="The mean over the problems. It decides the rank.")
    score = s.FloatField(allow_null=True, help_text="Before any late penalty or override.")
    own = s.BooleanField(help_text="The row is the caller's.")
    baseline = s.CharField(allow_null=True, help_text="Its slug; null for an entrant.")
    marks = s.FloatField(allow_null=True, help_text="For beating the baseline.")
    student = PersonSerializer(allow_null=True, help_text="For staff alone.")
    submission = s.IntegerField(
        source="submission_id", allow_null=True, help_text="For staff, and in one's own row."
    )


class ProfileStepSerializer(s.Serializer):
    spent = s.IntegerField()
    share = s.FloatField(help_text="Of the problems, solved for no more than `spent`.")


class DataProfileSerializer(s.Serializer):
    name = s.CharField()
    own = s.BooleanField()
    baseline = s.CharField(allow_null=True)
    digits = s.IntegerField(help_text="Solved means a relative gap of at most 10 to minus this.")
    steps = ProfileStepSerializer(many=True)


class FinalSerializer(s.Serializer):
    number = s.IntegerField()
    started_at = s.DateTimeField()


class LeaderboardSerializer(s.Serializer):
    stage = s.CharField(help_text="visible or final.")
    provisional = s.BooleanField(help_text="False only for a final that has every result.")
    final = FinalSerializer(allow_null=True)
    final_due_at = s.DateTimeField(allow_null=True, help_text="When it will start by itself.")
    entrants = s.IntegerField(help_text="Those who are ranked.")
    waiting = s.IntegerField(help_text="Entrants with no result in the final yet.")
    outdated = s.IntegerField(help_text="Entrants graded under other rules, and so not ranked.")
    redrawn = s.IntegerField(help_text="Entrants who rejoined the final on problems of their own.")
    budget = s.IntegerField()
    most_digits = s.IntegerField()
    problems = s.IntegerField()
    own = LeaderboardRowSerializer(allow_null=True)
    profiles = DataProfileSerializer(many=True, help_text="Of the leaders, caller and baselines.")
    count = s.IntegerField()
    next = s.URLField(allow_null=True)
    previous = s.URLField(allow_null=True)
    results = LeaderboardRowSerializer(many=True)
