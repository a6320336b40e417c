import json
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.grading.models import QueuedRun, RunState
from assignments.publishing.models import Assignment, AssignmentQuerySet, AssignmentVersion
from assignments.titles import MAX_TITLE
from reference.customisation import Customisation
from reference.own_tasks.definition import Package
from worker.tryout.outcome import Outcome


class Status(models.TextChoices):
    WAITING = "waiting", _("Waiting for its trial")
    RUNNING = "running", _("Being tried")
    PASSED = "passed", _("Trial passed")
    REFUSED = "refused", _("Refused")
    FAILED = "failed", _("The trial broke off")


class OwnTask(models.Model):
    """A course's own entry in the catalogue. An assignment keeps a copy of it in each version."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="own_tasks")
    slug = models.SlugField(max_length=100, db_index=False)
    title = models.CharField(max_length=MAX_TITLE)
    # Holds the task as it is now. None only within the transaction that makes the task.
    current = models.ForeignKey("Tryout", models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["course_id", "id"]
        constraints = [
            models.UniqueConstraint(fields=["course", "slug"], name="own_task_once_in_a_course")
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("own-task", args=[self.pk])

    @property
    def latest(self) -> "Tryout":
        assert self.current
        return self.current

    def assignments(self) -> AssignmentQuerySet:
        """Single ones, resits and the tasks of labs."""
        return Assignment.objects.filter(course=self.course_id, task_slug=self.slug)


class Tryout(QueuedRun):
    """A trial: of a version of an own task, or of tests that one of its assignments is to get."""

    own_task = models.ForeignKey(OwnTask, models.CASCADE, related_name="tryouts")
    # The task's version. None for an assignment's tests.
    number = models.PositiveIntegerField(null=True)
    package_json = models.TextField()
    assignment = models.ForeignKey(Assignment, models.CASCADE, null=True, related_name="tryouts")
    # The assignment's changes, without the definition.
    changes_json = models.TextField(default="{}")
    # What those became once they had passed.
    version = models.ForeignKey(AssignmentVersion, models.SET_NULL, null=True, related_name="+")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    passed = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["state", "turn"], name="tryouts_by_state")]

    def __str__(self) -> str:
        return f"Trial {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("own-task-trial", args=[self.pk])

    @cached_property
    def package(self) -> Package:
        return Package.model_validate_json(self.package_json)

    @property
    def tests(self) -> Customisation:
        changes = Customisation.model_validate_json(self.changes_json)
        return changes.model_copy(update={"own_task": self.package.definition})

    @property
    def tests_json(self) -> str:
        """As a version stores them."""
        return self.tests.model_dump_json(exclude_defaults=True)

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.model_validate(json.loads(self.report_json or "{}"))

    @property
    def status(self) -> Status:
        if self.state == RunState.DONE:
            return Status.PASSED if self.passed else Status.REFUSED
        if self.state == RunState.FAILED:
            return Status.FAILED
        # Between two steps it waits again, which a reader need not see.
        return Status.RUNNING if self.started_at else Status.WAITING
