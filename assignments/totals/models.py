from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from assignments.courses.models import Course
from assignments.totals.bands import Band

MAX_DECIMALS = 2


class Rounding(models.TextChoices):
    NEAREST = "nearest", _("To the nearest, a half upwards")
    UP = "up", _("Up")
    DOWN = "down", _("Down")


class Scale(models.Model):
    """How a course's total is given. A course with no row has the defaults."""

    course = models.OneToOneField(Course, models.CASCADE, related_name="scale")
    # None is the plain sum of points.
    out_of = models.FloatField(null=True, blank=True)
    decimals = models.PositiveSmallIntegerField(default=MAX_DECIMALS)
    rounding = models.CharField(max_length=10, choices=Rounding.choices, default=Rounding.NEAREST)
    # Highest first.
    bands = models.JSONField(default=list, blank=True)

    def __str__(self) -> str:
        return f"Scale of {self.course}"

    @property
    def settings(self) -> tuple[float | None, int, str, list[Band]]:
        return self.out_of, self.decimals, self.rounding, self.bands

    @property
    def step(self) -> Decimal:
        return Decimal(1).scaleb(-self.decimals)
