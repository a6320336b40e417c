from collections.abc import Sequence

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.titles import MAX_TITLE, shown_title
from assignments.validators import validate_plain_text
from reference.contests.rules import PREFIX as CONTEST

PER_CENT = [MinValueValidator(0), MaxValueValidator(100)]
DEFAULT_POINTS = 100
MAX_POINTS = 10_000


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SCHEDULED = "scheduled", _("Scheduled")
    OPEN = "open", _("Open")
    CLOSED = "closed", _("Closed")


class Counted(models.TextChoices):
    BEST = "best", _("The best attempt")
    LAST = "last", _("The last attempt")


class AssignmentQuerySet(models.QuerySet["Assignment"]):
    def marked(self) -> "AssignmentQuerySet":
        """Those with a deadline and a mark: single tasks and labs."""
        return self.filter(part_of=None)

    def coded(self) -> "AssignmentQuerySet":
        """Those that grade code: single tasks and the tasks of labs."""
        return self.exclude(task_slug="")

    def contests(self) -> "AssignmentQuerySet":
        return self.filter(task_slug__startswith=CONTEST)

    def first_sittings(self) -> "AssignmentQuerySet":
        """Single tasks that are no resits. A course has each task at most once among these."""
        return self.marked().coded().filter(resit_of=None)


class Assignment(models.Model):
    """A single task, a lab, or a task within a lab."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="assignments")
    # Blank for a lab.
    task_slug = models.SlugField(max_length=100, db_index=False, blank=True)
    # What a platform's links call a lab or a resit, once there is one. See `lti.names`.
    link_name = models.CharField(max_length=150, blank=True)
    part_of = models.ForeignKey(
        "self", models.CASCADE, null=True, blank=True, related_name="task_parts"
    )
    # Of an assignment and its resits, the best counts in the course total.
    resit_of = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="resits"
    )
    # A resit may be set for some students alone. It does not exist for the others.
    only_chosen = models.BooleanField(default=False)
    chosen = models.ManyToManyField(User, blank=True, related_name="resits")
    # In the instructor's order. Those without a place come last, as they were added.
    position = models.PositiveIntegerField(null=True, blank=True)
    # What a score of 100 adds to the course total.
    points = models.FloatField(
        default=DEFAULT_POINTS, validators=[MinValueValidator(0), MaxValueValidator(MAX_POINTS)]
    )
    title = models.CharField(max_length=MAX_TITLE, validators=[validate_plain_text])
    # Markdown by language code; the other languages show the catalogue's.
    statements = models.JSONField(default=dict, blank=True)
    # None is a draft, and a time ahead is a schedule.
    published_at = models.DateTimeField(default=timezone.now, null=True, blank=True)
    due_at = models.DateTimeField(null=True, blank=True)
    closes_at = models.DateTimeField(null=True, blank=True)
    # Both in per cent of the score.
    late_penalty_per_day = models.FloatField(default=0, validators=PER_CENT)
    late_penalty_cap = models.FloatField(default=100, validators=PER_CENT)
    attempt_limit = models.PositiveIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(10_000)]
    )
    counted = models.CharField(max_length=10, choices=Counted.choices, default=Counted.BEST)
    # None until the tests are first changed: the catalogue's task as it is.
    current_version = models.ForeignKey(
        "AssignmentVersion", models.SET_NULL, null=True, blank=True, related_name="+"
    )

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        ordering = [models.F("position").asc(nulls_last=True), "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["course", "task_slug"],
                condition=models.Q(part_of=None, resit_of=None) & ~models.Q(task_slug=""),
                name="task_once_in_a_course",
            )
        ]

    def __str__(self) -> str:
        return self.display_title

    def get_absolute_url(self) -> str:
        """The students' page."""
        return reverse("lab" if self.is_lab else "assignment", args=[self.pk])

    @property
    def is_lab(self) -> bool:
        return not self.task_slug

    @property
    def is_contest(self) -> bool:
        return self.task_slug.startswith(CONTEST)

    @property
    def worth(self) -> float:
        """Its points; a resit has those of its first sitting."""
        return self.resit_of.worth if self.resit_of else self.points

    @property
    def display_title(self) -> str:
        """The task's title in the reader's language, unless the instructor gave another."""
        return shown_title(self.title, self.task_slug, is_resit=self.resit_of_id is not None)

    @property
    def full_title(self) -> str:
        """For a list in which a lab's task could be taken for a single one."""
        return f"{self.part_of}: {self}" if self.part_of_id else str(self)

    @property
    def is_released(self) -> bool:
        return self.state in (State.OPEN, State.CLOSED)

    @property
    def state(self) -> State:
        now = timezone.now()
        if self.published_at is None:
            return State.DRAFT
        if self.published_at > now:
            return State.SCHEDULED
        return State.CLOSED if self.closes_at and self.closes_at <= now else State.OPEN


def tasks_among(assignments: Sequence[Assignment]) -> list[Assignment]:
    """With each lab's tasks in its place, since those hold its submissions."""
    tasks = [each for each in assignments if not each.is_lab]
    if labs := [each for each in assignments if each.is_lab]:
        tasks += Assignment.objects.filter(part_of__in=labs)
    return tasks


class AssignmentVersion(models.Model):
    """The tests as they were from one change to the next. Never edited."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    customisation_json = models.TextField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "number"], name="version_numbered_once")
        ]

    def __str__(self) -> str:
        return f"Version {self.number} of {self.assignment}"
