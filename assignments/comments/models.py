from django.db import models
from django.urls import reverse

from assignments.accounts.models import User
from assignments.publishing.models import Assignment
from assignments.submissions.models import LabUpload, Submission

Work = Submission | LabUpload
"""What a thread is about."""


class Remark(models.TextChoices):
    """Where a request for a re-mark stands."""

    OPEN = "open"
    CLOSED = "closed"
    WITHDRAWN = "withdrawn"


class Thread(models.Model):
    """A first comment and its replies, on a submission, one of its lines, or an upload to a lab."""

    # The work's own. Lists and notices go by it, whatever the thread is about.
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="threads")
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="threads")
    lab_upload = models.ForeignKey(LabUpload, models.PROTECT, null=True, related_name="threads")
    file = models.TextField(blank=True)
    cell = models.PositiveIntegerField(null=True)
    line = models.PositiveIntegerField(null=True)
    # The line's code, so that showing a thread needs no reading of the upload.
    quote = models.TextField(blank=True)
    # Blank unless it asks for a re-mark.
    remark = models.CharField(max_length=20, choices=Remark.choices, blank=True)
    # These two are of the request.
    closed_at = models.DateTimeField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # When staff last said that nothing in it awaits them.
    cleared_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(submission__isnull=True, lab_upload__isnull=False)
                | models.Q(submission__isnull=False, lab_upload__isnull=True),
                name="thread_on_one_work",
            )
        ]

    def __str__(self) -> str:
        return f"Thread {self.pk}"

    @property
    def report_link(self) -> str:
        if self.submission_id:
            return reverse("submission", args=[self.submission_id])
        return reverse("lab-upload", args=[self.lab_upload_id])

    @property
    def link(self) -> str:
        """Where it is read."""
        return f"{self.report_link}#thread-{self.pk}"

    @property
    def awaits_staff(self) -> bool:
        return any(comment.awaits_staff for comment in self.comments.all())


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="comments")
    # The author's side when it was written.
    by_staff = models.BooleanField()
    # Blank once it is withdrawn.
    text = models.TextField(blank=True)
    # At most one in a thread: an open request's reason, or the first that staff have not answered.
    awaits_staff = models.BooleanField(default=False)
    # Of what was sent, where to, and the sender's key.
    request_digest = models.CharField(max_length=64)
    created_at = models.DateTimeField()
    edited_at = models.DateTimeField(null=True)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["request_digest"], name="comments_by_request"),
            models.Index(
                fields=["thread"], condition=models.Q(awaits_staff=True), name="awaiting_comments"
            ),
        ]

    def __str__(self) -> str:
        return f"Comment {self.pk}"


class CommentRevision(models.Model):
    """A text that its author has since corrected or withdrawn."""

    comment = models.ForeignKey(Comment, models.CASCADE, related_name="revisions")
    text = models.TextField()
    replaced_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"An earlier text of comment {self.comment_id}"
