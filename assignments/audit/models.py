from typing import Any, NoReturn

from django.db import models
from django.utils.translation import gettext

from assignments.accounts.models import User
from assignments.courses.models import Course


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
        return gettext(self.template) % self.values
