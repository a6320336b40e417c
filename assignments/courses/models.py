from collections.abc import Iterable
from functools import cache
from typing import Any, NoReturn
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Concat, StrIndex
from django.db.models.lookups import GreaterThan
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import Credential, User
from assignments.courses.trail_values import worded
from assignments.validators import validate_plain_text

EDGE = models.Value("\n")


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(_("There is no such time zone. Give a name such as Europe/Kyiv."))


class Role(models.TextChoices):
    INSTRUCTOR = "instructor", _("Instructor")
    ASSISTANT = "assistant", _("Assistant")
    STUDENT = "student", _("Student")


class Course(models.Model):
    title = models.CharField(max_length=200, validators=[validate_plain_text])
    time_zone = models.CharField(max_length=64, default="UTC", validators=[validate_time_zone])
    # Blank while joining by code is switched off.
    join_code = models.CharField(max_length=20, blank=True, db_index=True)
    # While it is set, `archiving.guard` refuses every change.
    archived_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def archived(self) -> bool:
        return self.archived_at is not None


class EnrolmentQuerySet(models.QuerySet["Enrolment"]):
    def in_group(self, name: str) -> "EnrolmentQuerySet":
        """Those who have it as their first group or as another. Nobody is in a blank one."""
        if not name or "\n" in name:
            return self.none()
        # `contains` would ignore case on SQLite.
        lines = Concat(EDGE, "other_groups", EDGE, output_field=models.TextField())
        position = StrIndex(lines, models.Value(f"\n{name}\n"))
        return self.filter(models.Q(group=name) | models.Q(GreaterThan(position, 0)))


class Enrolment(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="enrolments")
    user = models.ForeignKey(User, models.CASCADE, related_name="enrolments")
    role = models.CharField(max_length=20, choices=Role.choices, default=Role.STUDENT)
    group = models.CharField(max_length=200, blank=True, validators=[validate_plain_text])
    # The groups after the first, one a line.
    other_groups = models.TextField(blank=True, default="")
    # What Moodle and Canvas know the student by, as the roster gave it.
    id_number = models.CharField(max_length=100, blank=True, validators=[validate_plain_text])
    login_id = models.CharField(max_length=254, blank=True, validators=[validate_plain_text])
    canvas_id = models.CharField(max_length=100, blank=True, validators=[validate_plain_text])
    joined_by_code = models.BooleanField(default=False)
    # An instructor has checked that the person named holds the account.
    identity_confirmed = models.BooleanField(default=False)
    # No password opens it until its own instructor gives a link, or confirms the holder.
    locked = models.BooleanField(default=False)
    # The further password that opens it. With none, the account's own does.
    credential = models.ForeignKey(
        Credential, models.RESTRICT, null=True, blank=True, related_name="enrolments"
    )
    # The platform's launch that opens it too, whatever its lock.
    platform_credential = models.ForeignKey(
        Credential, models.SET_NULL, null=True, blank=True, related_name="launched_enrolments"
    )
    # The instructor whose link opened it.
    vouched_by = models.ForeignKey(
        User, models.SET_NULL, null=True, blank=True, related_name="vouched_enrolments"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    objects = EnrolmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["course", "user"], name="one_role_in_a_course")
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} in {self.course}"

    @property
    def activated(self) -> bool:
        """Whether somebody can sign in to this course."""
        has_own_way = bool(self.credential_id or self.platform_credential_id)
        return has_own_way or (self.user.activated and not self.locked)

    @property
    def groups(self) -> list[str]:
        return [name for name in (self.group, *self.other_groups.split("\n")) if name]

    @property
    def group_names(self) -> str:
        return ", ".join(self.groups)

    def set_groups(self, names: Iterable[str]) -> None:
        first, *others = [*dict.fromkeys(filter(None, map(str.strip, names)))] or [""]
        self.group, self.other_groups = first, "\n".join(others)


class TrailRewrite(Exception):
    """An attempt to change or remove an audit event."""


class AuditEventQuerySet(models.QuerySet["AuditEvent"]):
    def update(self, **fields: Any) -> NoReturn:
        raise TrailRewrite("An audit event cannot be changed.")

    def delete(self) -> NoReturn:
        raise TrailRewrite("An audit event cannot be removed.")


class AuditEvent(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="events")
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    action = models.CharField(max_length=50)
    # The English sentence and its values, kept apart so that it is read in the reader's language.
    template = models.TextField()
    values = models.JSONField(default=dict)
    # How to translate each value, by its name.
    marks = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = AuditEventQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.template % self.values

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TrailRewrite("An audit event cannot be changed.")
        super().save(*args, **kwargs | {"force_insert": True})

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TrailRewrite("An audit event cannot be removed.")

    @property
    def kind(self) -> str:
        """The action's area: `roster` of `roster.import`."""
        return self.action.partition(".")[0]

    @property
    def message(self) -> str:
        """The sentence in the reader's language."""
        return gettext(self.template) % worded(self.action, self.template, self.values, self.marks)
