from functools import cached_property

from django.db import models

from assignments.accounts.models import User
from assignments.grading.models import GradingRun
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission


class Final(models.Model):
    """One draw of fresh problems, on which the counted uploads of a contest are run again."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="finals")
    number = models.PositiveIntegerField()
    seed = models.BigIntegerField()
    # None if it started by itself.
    started_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField(auto_now_add=True)
    # The end of the class's time as it then was, to tell when the contest has been reopened.
    class_ended_at = models.DateTimeField(null=True)
    # It was repeated, or the contest was reopened.
    withdrawn_at = models.DateTimeField(null=True)
    # Everybody with an entry is in it, so the sweep leaves it alone until then.
    rests_until = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "number"], name="final_numbered_once"),
            models.UniqueConstraint(
                fields=["assignment"], condition=models.Q(withdrawn_at=None), name="one_live_final"
            ),
        ]

    def __str__(self) -> str:
        return f"Final {self.number} of {self.assignment}"


class Finalist(models.Model):
    """The upload that counts for a student, whatever it scores. A withdrawn final has none."""

    final = models.ForeignKey(Final, models.CASCADE, related_name="finalists")
    student = models.ForeignKey(User, models.PROTECT, related_name="+")
    submission = models.OneToOneField(Submission, models.PROTECT, related_name="finalist")
    # The run that it was chosen by.
    visible_run = models.ForeignKey(GradingRun, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["final", "student"], name="finalist_once")]

    def __str__(self) -> str:
        return f"{self.student} in {self.final}"

    @cached_property
    def seed(self) -> int:
        """Of its problems: the final's, or a draw of its own. See `finalists.final_seeds`."""
        return self.submission.runs.latest("id").seed
