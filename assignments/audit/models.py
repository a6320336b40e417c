from django.db import models

from assignments.accounts.models import User
from assignments.courses.models import Course


class AuditEvent(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="events")
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    action = models.CharField(max_length=50)
    # The English sentence and its values, kept apart so that it is read in the reader's language.
    template = models.TextField()
    values = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.template % self.values
