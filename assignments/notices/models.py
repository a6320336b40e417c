from django.db import models
from django.utils.translation import gettext

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.publishing.models import Assignment


class Notice(models.Model):
    """One sentence for one person, and the page that it is about."""

    recipient = models.ForeignKey(User, models.CASCADE, related_name="notices")
    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    assignment = models.ForeignKey(Assignment, models.CASCADE, null=True, related_name="+")
    kind = models.CharField(max_length=50)
    # It may name other students, so it is the recipient's only while they are on the staff.
    for_staff = models.BooleanField(default=False)
    # The English sentence and its values, kept apart so that it is read in the reader's language.
    template = models.TextField()
    values = models.JSONField(default=dict)
    page = models.CharField(max_length=200)
    anchor = models.CharField(max_length=100, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    read_at = models.DateTimeField(null=True)
    # When a letter may next be tried; None if none is owed. A sender's lease moves it ahead.
    mail_due_at = models.DateTimeField(null=True)
    mail_tries = models.PositiveIntegerField(default=0)
    mailed_at = models.DateTimeField(null=True)
    # The sender's, for a recipient who follows the browser: a letter has no browser to ask.
    language = models.CharField(max_length=10, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(
                fields=["recipient"], condition=models.Q(read_at=None), name="unread_notices"
            ),
            models.Index(
                fields=["mail_due_at"],
                condition=models.Q(mail_due_at__isnull=False),
                name="owed_mail",
            ),
        ]

    def __str__(self) -> str:
        return f"Notice {self.pk}"

    @property
    def message(self) -> str:
        """The sentence in the reader's language."""
        title = self.assignment.display_title if self.assignment else self.course.title
        return gettext(self.template) % ({"title": title} | self.values)

    @property
    def link(self) -> str:
        return f"{self.page}#{self.anchor}" if self.anchor else self.page
