from django.db import models
from django.utils import timezone

from assignments.courses.models import Course
from assignments.validators import validate_plain_text


class Assignment(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="assignments")
    task_slug = models.SlugField(max_length=100, db_index=False)
    title = models.CharField(max_length=200, validators=[validate_plain_text])
    published_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["course", "task_slug"], name="task_once_in_a_course")
        ]

    def __str__(self) -> str:
        return self.title
