from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.validators import validate_plain_text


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
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Enrolment(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="enrolments")
    user = models.ForeignKey(User, models.CASCADE, related_name="enrolments")
    role = models.CharField(max_length=20, choices=Role.choices, default=Role.STUDENT)
    group = models.CharField(max_length=200, blank=True, validators=[validate_plain_text])
    # What Moodle and Canvas know the student by, as the roster gave it.
    id_number = models.CharField(max_length=100, blank=True, validators=[validate_plain_text])
    login_id = models.CharField(max_length=254, blank=True, validators=[validate_plain_text])
    canvas_id = models.CharField(max_length=100, blank=True, validators=[validate_plain_text])
    joined_by_code = models.BooleanField(default=False)
    # An instructor has checked that the person named holds the account.
    identity_confirmed = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["course", "user"], name="one_role_in_a_course")
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} in {self.course}"
