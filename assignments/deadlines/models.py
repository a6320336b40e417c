from django.db import models

from assignments.accounts.models import User
from assignments.publishing.models import Assignment


class Extension(models.Model):
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="extensions")
    student = models.ForeignKey(User, models.CASCADE, related_name="extensions")
    due_at = models.DateTimeField(null=True, blank=True)
    extra_attempts = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "student"], name="one_extension_each")
        ]

    def __str__(self) -> str:
        return f"Extension for {self.student} on {self.assignment}"


class Override(models.Model):
    """A score set by staff. It stands whatever the runs, the lateness or a regrade say."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="overrides")
    student = models.ForeignKey(User, models.CASCADE, related_name="overrides")
    score = models.FloatField()
    comment = models.TextField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "student"], name="one_override_each")
        ]

    def __str__(self) -> str:
        return f"Override for {self.student} on {self.assignment}"
