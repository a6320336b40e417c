from django.db import models

from assignments.accounts.models import User
from assignments.publishing.models import Assignment

MAX_FILE_NAME = 255


class Submission(models.Model):
    assignment = models.ForeignKey(
        Assignment, models.PROTECT, related_name="submissions", db_index=False
    )
    author = models.ForeignKey(User, models.PROTECT, related_name="submissions")
    file_name = models.CharField(max_length=MAX_FILE_NAME)
    # In the database, so that a worker on another host needs no shared disk.
    content = models.BinaryField()
    size = models.PositiveIntegerField()
    # Of the sender's key, the assignment and the file; blank if no key came.
    request_digest = models.CharField(max_length=64, blank=True)
    # See `fingerprint_of`. An upload without one is like no other.
    fingerprint = models.BigIntegerField(null=True)
    submitted_at = models.DateTimeField(auto_now_add=True)
    # Null only inside the transaction that creates the submission and its first run.
    current_run = models.OneToOneField(
        "assignments.GradingRun", models.PROTECT, null=True, related_name="+"
    )

    class Meta:
        ordering = ["-id"]
        indexes = [
            # Wide, so that the dashboard need not read the rows, which hold the files.
            models.Index(
                fields=["assignment", "author", "id", "current_run", "submitted_at", "fingerprint"],
                name="attempts_by_assignment",
            ),
            models.Index(
                fields=["id", "assignment", "author", "current_run"], name="submissions_in_order"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["author", "request_digest"],
                condition=~models.Q(request_digest=""),
                name="retried_upload_stored_once",
            )
        ]

    def __str__(self) -> str:
        return f"Submission {self.pk}"
