from django.db import models

from assignments.accounts.models import User
from assignments.publishing.models import Assignment, AssignmentVersion


class Regrade(models.Model):
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="regrades")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    version = models.ForeignKey(AssignmentVersion, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Regrade {self.pk}"
