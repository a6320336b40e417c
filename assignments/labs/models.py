from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.publishing.models import MAX_POINTS, Assignment
from assignments.submissions.models import MAX_FILE_NAME, LabUpload
from assignments.teams.models import Team
from assignments.titles import MAX_TITLE, lab_title
from assignments.validators import validate_plain_text
from reference.labs.questions import Checked, Question
from reference.labs.variants import Variant, Variants


class Kind(models.TextChoices):
    TASK = "task", _("Program")
    NUMBERS = "numbers", _("Typed numbers")
    HAND = "hand", _("Marked by hand")


class Lab(models.Model):
    """It shares its id with the assignment that has its title, dates, policy and mark."""

    assignment = models.OneToOneField(
        Assignment, models.CASCADE, primary_key=True, related_name="lab"
    )
    # Blank with no variants. Each task's current version holds the same.
    variants_json = models.TextField(blank=True)
    # The most students in a team. With 1 there are no teams.
    team_size = models.PositiveIntegerField(default=1)
    students_form_teams = models.BooleanField(default=False)

    class Meta:
        ordering = ["assignment_id"]

    def __str__(self) -> str:
        return str(self.assignment)

    @property
    def variants(self) -> Variants | None:
        return _variants(self.variants_json) if self.variants_json else None

    @property
    def variant_count(self) -> int:
        return self.variants.total if self.variants else 0

    def variant(self, number: int | None) -> Variant | None:
        return self.variants.variant(number) if self.variants and number else None


@lru_cache(maxsize=64)
def _variants(stored: str) -> Variants:
    return Variants.model_validate_json(stored)


class Criterion(NamedTuple):
    title: str
    points: float


class Part(models.Model):
    lab = models.ForeignKey(Lab, models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, choices=Kind.choices)
    # Blank for a task's own title.
    title = models.CharField(max_length=MAX_TITLE, blank=True, validators=[validate_plain_text])
    # Markdown.
    instructions = models.TextField(blank=True)
    points = models.FloatField(validators=[MinValueValidator(0), MaxValueValidator(MAX_POINTS)])
    task = models.OneToOneField(
        Assignment, models.CASCADE, null=True, blank=True, related_name="part"
    )
    # Its formula may give the answer away: not for students' eyes.
    question_json = models.TextField(blank=True)
    # Each criterion's "title" and "points", which add up to the part's.
    rubric = models.JSONField(default=list, blank=True)
    takes_file = models.BooleanField(default=False)

    class Meta:
        ordering = ["position", "id"]

    def __str__(self) -> str:
        return lab_title(self.title) or str(self.task)

    @property
    def question(self) -> Question | None:
        return Question.model_validate_json(self.question_json) if self.question_json else None

    @property
    def criteria(self) -> list[Criterion]:
        """What a hand mark gives points for. With no rubric, that is the part as a whole."""
        listed = [Criterion(lab_title(line["title"]), line["points"]) for line in self.rubric]
        return listed or ([Criterion(str(self), self.points)] if self.kind == Kind.HAND else [])

    def awaits_mark(self, file_came_at: datetime | None, marked_at: datetime | None) -> bool:
        """For a student who has uploaded. A file that is newer than the mark awaits another."""
        if marked_at is None:
            return self.kind == Kind.HAND and (file_came_at is not None or not self.takes_file)
        return file_came_at is not None and file_came_at > marked_at


class StudentVariant(models.Model):
    """It outlives the enrolment, so that a student who comes back has the same variant."""

    lab = models.ForeignKey(Lab, models.CASCADE, related_name="student_variants", db_index=False)
    student = models.ForeignKey(User, models.CASCADE, related_name="+")
    number = models.PositiveIntegerField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["lab", "student"], name="one_variant_each")]

    def __str__(self) -> str:
        return f"Variant {self.number} for {self.student}"


class Answer(models.Model):
    """The numbers that an upload has for one part."""

    upload = models.ForeignKey(LabUpload, models.CASCADE, related_name="answers", db_index=False)
    part = models.ForeignKey(Part, models.PROTECT, related_name="answers", db_index=False)
    # As they were typed, by the blank's name.
    typed = models.JSONField()
    # Of the part's points, from 0 to 1.
    share = models.FloatField()
    checked_json = models.TextField()
    # A digest of the question and the function that it was checked against.
    basis = models.CharField(max_length=64)

    class Meta:
        ordering = ["id"]
        # All that a class's scores need, so that they do not read the wide rows.
        indexes = [models.Index(fields=["part", "upload", "share"], name="answers_by_part")]
        constraints = [models.UniqueConstraint(fields=["upload", "part"], name="answered_once")]

    def __str__(self) -> str:
        return f"Answer {self.pk}"

    @property
    def checked(self) -> Checked:
        return Checked.model_validate_json(self.checked_json)


class StoredFile(models.Model):
    """Apart from its attachments, so that a file which is carried over is stored once."""

    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"File {self.pk}"


class AttachmentQuerySet(models.QuerySet["Attachment"]):
    def dated(self) -> "AttachmentQuerySet":
        """With `file.created_at`, and without the file's content."""
        return self.select_related("file").defer("file__content")


class Attachment(models.Model):
    """The file that an upload has for a hand-marked part."""

    upload = models.ForeignKey(
        LabUpload, models.CASCADE, related_name="attachments", db_index=False
    )
    part = models.ForeignKey(Part, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=MAX_FILE_NAME)
    size = models.PositiveIntegerField()

    objects = AttachmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["upload", "part"], name="attached_once")]

    def __str__(self) -> str:
        return self.name


class HandMark(models.Model):
    """It is the student's and not an upload's, so no later upload or penalty changes it."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="marks", db_index=False)
    student = models.ForeignKey(User, models.PROTECT, related_name="hand_marks")
    # If it was given to a whole team, whose newcomers then get it too.
    team = models.ForeignKey(Team, models.SET_NULL, null=True, related_name="marks")
    # A number for each of the part's criteria.
    points = models.JSONField()
    comment = models.TextField(blank=True)
    marked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    marked_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["part", "student"], name="marked_once")]

    def __str__(self) -> str:
        return f"Mark of {self.student} for {self.part}"

    @property
    def total(self) -> float:
        return round(sum(self.points), 6)
