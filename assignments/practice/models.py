"""A practice run is among the queue's models, since workers take it in turn with the others."""

from django.db import models

from assignments.accounts.models import User
from assignments.publishing.models import Assignment


class Draft(models.Model):
    """What a person has in the editor of one assignment. Nobody else reads it."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="+")
    author = models.ForeignKey(User, models.CASCADE, related_name="drafts", db_index=False)
    text = models.TextField(blank=True)
    # Counts the saves. Each names the revision that it continues, so none overwrites unseen text.
    revision = models.PositiveBigIntegerField(default=0)
    saved_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["author", "assignment"], name="one_draft_each")
        ]

    def __str__(self) -> str:
        return f"Draft {self.pk}"
