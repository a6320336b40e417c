from django.db import models
from django.urls import reverse

from assignments.accounts.models import User
from assignments.publishing.models import Assignment
from assignments.teams.models import Team

MAX_FILE_NAME = 255
# The way from a submission in a lab to those whose work it is.
CREDITED = "lab_upload__credits__person"


class LabUpload(models.Model):
    """One attempt at a lab. Its code is a submission to each of the lab's tasks."""

    assignment = models.ForeignKey(Assignment, models.PROTECT, related_name="lab_uploads")
    author = models.ForeignKey(User, models.PROTECT, related_name="lab_uploads")
    # Whose next upload carries it over, and whose newcomers are credited with it.
    team = models.ForeignKey(Team, models.SET_NULL, null=True, related_name="uploads")
    # A deadline that one member lent to the others, kept when the team parted.
    kept_due_at = models.DateTimeField(null=True)
    # None if the lab had no variants.
    variant = models.PositiveIntegerField(null=True)
    # Numbers were checked anew, so it uses an attempt even if none of its code can be loaded.
    has_new_numbers = models.BooleanField(default=False)
    # Equal for the same variant, code and numbers, whatever is attached.
    fingerprint = models.BigIntegerField()
    # Of the sender's key, the lab and all that was sent; blank if no key came.
    request_digest = models.CharField(max_length=64, blank=True)
    submitted_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["author", "request_digest"],
                condition=~models.Q(request_digest=""),
                name="retried_lab_upload_stored_once",
            )
        ]

    def __str__(self) -> str:
        return f"Upload {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("lab-upload", args=[self.pk])


class Credit(models.Model):
    """Whose work an upload is. Attempts, marks and the right to see it follow this alone."""

    upload = models.ForeignKey(LabUpload, models.CASCADE, related_name="credits")
    # The upload's, repeated so that one index finds a class's work.
    assignment = models.ForeignKey(Assignment, models.PROTECT, related_name="+", db_index=False)
    person = models.ForeignKey(User, models.PROTECT, related_name="credits", db_index=False)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["assignment", "person", "upload"], name="credits_by_lab")]
        constraints = [models.UniqueConstraint(fields=["person", "upload"], name="credited_once")]

    def __str__(self) -> str:
        return f"{self.upload} is by {self.person}"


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
    # Both are None for a single task.
    lab_upload = models.ForeignKey(
        LabUpload, models.PROTECT, null=True, related_name="submissions", db_index=False
    )
    variant = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            # Wide, so that the dashboard need not read the rows, which hold the files.
            models.Index(
                fields=["assignment", "author", "id", "current_run", "submitted_at", "fingerprint"],
                name="attempts_by_assignment",
            ),
            # Narrow, so that counting a course's submissions reads a few megabytes.
            models.Index(fields=["assignment", "author"], name="submissions_to_count"),
            models.Index(
                fields=["id", "assignment", "author", "current_run"], name="submissions_in_order"
            ),
            models.Index(
                fields=["lab_upload", "assignment", "current_run"],
                condition=models.Q(lab_upload__isnull=False),
                name="submissions_by_lab_upload",
            ),
            models.Index(
                fields=["assignment", "lab_upload", "id", "author", "current_run"],
                condition=models.Q(lab_upload__isnull=False),
                name="submissions_by_lab_task",
            ),
            models.Index(
                fields=["assignment", "submitted_at", "author"], name="submissions_by_time"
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

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])
