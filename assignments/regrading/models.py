from django.db import models

from assignments.accounts.models import User
from assignments.labs.models import Answer
from assignments.publishing.models import Assignment, AssignmentVersion


class Regrade(models.Model):
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="regrades")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    version = models.ForeignKey(AssignmentVersion, models.PROTECT, null=True, related_name="+")
    # It took only the submissions whose runs had failed.
    only_failed = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Regrade {self.pk}"


class Recheck(models.Model):
    """Typed numbers that a regrade checked again, with what an undo puts back."""

    regrade = models.ForeignKey(Regrade, models.CASCADE, related_name="rechecks")
    answer = models.ForeignKey(Answer, models.CASCADE, related_name="+")
    # The answer's result as it was, by field.
    before = models.JSONField()
    basis = models.CharField(max_length=64)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Recheck {self.pk}"
