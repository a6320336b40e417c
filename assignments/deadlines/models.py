from django.db import models

from assignments.accounts.models import User
from assignments.deadlines.dates import Dates, group_dates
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


class GroupDeadline(models.Model):
    """A group's dates: `days` after the class's, or fixed."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="group_deadlines")
    # As in `Enrolment.group`.
    group = models.CharField(max_length=200)
    days = models.IntegerField(null=True, blank=True)
    due_at = models.DateTimeField(null=True, blank=True)
    closes_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "group"], name="one_deadline_a_group")
        ]

    def __str__(self) -> str:
        return f"Deadline of {self.group} on {self.assignment}"

    @property
    def dates(self) -> Dates:
        return self.dates_on(self.assignment)

    def dates_on(self, assignment: Assignment) -> Dates:
        return group_dates(assignment, self.days, Dates(self.due_at, self.closes_at))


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
