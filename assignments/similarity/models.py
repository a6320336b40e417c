from django.db import models

from assignments.accounts.models import User
from assignments.grading.models import UNFINISHED, RunState
from assignments.publishing.models import Assignment


class Comparison(models.Model):
    """One search for similar pairs among an assignment's submissions."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="comparisons")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # One for each student, as they stood when it was asked for.
    submission_ids = models.JSONField(default=list)
    state = models.CharField(max_length=20, choices=RunState.choices, default=RunState.WAITING)
    # How often a worker has taken it. Only the latest to take it may finish it.
    claims = models.PositiveIntegerField(default=0)
    # By the database's clock: when another worker may take it over.
    held_until = models.DateTimeField(null=True)
    # Text, because PostgreSQL's jsonb refuses a NUL that a student wrote.
    result_json = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["state"], name="comparisons_by_state")]

    def __str__(self) -> str:
        return f"Comparison {self.pk}"

    @property
    def unfinished(self) -> bool:
        return self.state in UNFINISHED
