from datetime import datetime, timedelta
from typing import Any

from django.db import models
from django.utils import timezone

from assignments.accounts.models import User
from assignments.publishing.models import Assignment, AssignmentVersion
from assignments.submissions.models import MAX_FILE_NAME, Submission


class RunState(models.TextChoices):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    """There is a report, even if all it says is that the file could not be loaded."""
    FAILED = "failed"
    """A fault of ours. There is no report and no score."""


EFFECT = ">"
"""In `finding_codes`, before a code that only follows from another."""
UNFINISHED = (RunState.WAITING, RunState.RUNNING)
# Long enough to read a result and open its plots. The next edit makes it worthless anyway.
PRACTICE_KEPT_FOR = timedelta(hours=1)


class QueuedRun(models.Model):
    """What the queue keeps of a run of either kind."""

    state = models.CharField(max_length=20, choices=RunState.choices, default=RunState.WAITING)
    # How often a worker has taken the run. Only the latest to take it may finish it.
    claims = models.PositiveIntegerField(default=0)
    # How many of those claims ended in a fault of ours.
    faults = models.PositiveIntegerField(default=0)
    # By the database's clock: when a running run's lease lapses, or a waiting run's pause ends.
    held_until = models.DateTimeField(null=True)
    # Runs are taken in this order. It is later than the upload for one of a flood.
    turn = models.DateTimeField(default=timezone.now)
    # Text, because PostgreSQL's jsonb reorders keys and refuses a NUL that a student printed.
    report_json = models.TextField(blank=True)
    fault = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def is_finished(self) -> bool:
        return self.state not in UNFINISHED


class RunOverwrite(Exception):
    """An attempt to rewrite a grading run. Make a new run instead."""


class GradingRunQuerySet(models.QuerySet["GradingRun"]):
    def update(self, **fields: Any) -> int:
        if self.exclude(state__in=UNFINISHED).exists():
            raise RunOverwrite("A finished grading run cannot be changed.")
        # The condition also holds back a run that has finished since the check above.
        return super(GradingRunQuerySet, self.filter(state__in=UNFINISHED)).update(**fields)


class GradingRun(QueuedRun):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="runs")
    seed = models.BigIntegerField()
    version = models.ForeignKey(AssignmentVersion, models.PROTECT, null=True, related_name="runs")
    regrade = models.ForeignKey(
        "assignments.Regrade", models.PROTECT, null=True, related_name="runs"
    )
    # For a regrade: the run that was current when it was asked for.
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    # Nobody is waiting at a screen for it, so it yields to uploads.
    background = models.BooleanField(default=False)
    # A restore came while it was unfinished: its report is kept, but does not become the grade.
    set_aside = models.BooleanField(default=False)
    sandbox = models.CharField(max_length=50, blank=True)
    score = models.FloatField(null=True)
    # The report says that the file could not be loaded, so no attempt is used.
    rejected = models.BooleanField(default=False)
    # The codes of the report's causes, first to fix first, each with a space on both sides.
    finding_codes = models.TextField(blank=True)

    objects = GradingRunQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            # Not partial: SQLite cannot match an IN condition against a query's parameters.
            models.Index(fields=["state", "background", "turn"], name="runs_by_state"),
            # All that a grade needs of a run.
            models.Index(fields=["id", "state", "score", "rejected"], name="run_outcomes"),
            # All that the lists of findings and the counts of outdated runs need.
            models.Index(fields=["id", "version", "finding_codes"], name="run_findings"),
            models.Index(
                fields=["submission"], condition=models.Q(state=RunState.FAILED), name="failed_runs"
            ),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(state=RunState.DONE, score__isnull=False)
                | (~models.Q(state=RunState.DONE) & models.Q(score__isnull=True)),
                name="score_exactly_when_done",
            )
        ]

    def __str__(self) -> str:
        return f"Run {self.pk} of submission {self.submission_id}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise RunOverwrite("A stored grading run changes only by a conditional update().")
        super().save(*args, **kwargs | {"force_insert": True})


class ContestScore(models.Model):
    """What a leaderboard needs of a run, so that it reads no reports."""

    run = models.OneToOneField(
        GradingRun, models.CASCADE, primary_key=True, related_name="contest_score"
    )
    digits = models.FloatField()
    # The report's `contest`.
    result_json = models.TextField()

    def __str__(self) -> str:
        return f"Contest score of run {self.pk}"


class PracticeRun(QueuedRun):
    """Code tried on the public cases. In a table of its own, so no score or list can meet it."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="+")
    author = models.ForeignKey(User, models.CASCADE, related_name="practice_runs")
    version = models.ForeignKey(AssignmentVersion, models.CASCADE, null=True, related_name="+")
    # The author's, in a lab's task.
    variant = models.PositiveIntegerField(null=True)
    file_name = models.CharField(max_length=MAX_FILE_NAME)
    # Emptied when there is a report.
    content = models.BinaryField()

    # It draws no hidden case, and its log lines are about no submission.
    seed = None
    submission_id = None

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["state", "turn"], name="practice_by_state"),
            models.Index(fields=["created_at"], name="practice_by_age"),
        ]

    def __str__(self) -> str:
        return f"Practice run {self.pk}"

    @property
    def expires_at(self) -> datetime:
        return self.created_at + PRACTICE_KEPT_FOR


Run = GradingRun | PracticeRun


class Worker(models.Model):
    """A Celery worker's last sign of life."""

    name = models.CharField(max_length=255, unique=True)
    sandbox = models.CharField(max_length=50)
    slots = models.PositiveIntegerField()
    seen_at = models.DateTimeField()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
