"""A whole course in one step: tasks in the catalogue's order, so many a week."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.publishing.actions import (
    catalogue_task,
    edit_assignment,
    publish_task,
    require_instructor,
)
from assignments.publishing.dates import check_year
from assignments.publishing.models import Assignment
from reference.catalogue import all_tasks

MAX_DAYS_OPEN = 365


@dataclass
class Outcome:
    added: list[Assignment] = field(default_factory=list)
    moved: list[Assignment] = field(default_factory=list)
    kept: list[Assignment] = field(default_factory=list)


def publish_weekly(
    actor: User,
    course: Course,
    first_due_at: datetime,
    *,
    tasks: Collection[str] | None = None,
    per_week: int = 3,
    days_open: int | None = None,
    draft: bool = False,
    move_existing: bool = False,
    **policy: Any,
) -> Outcome:
    """All or nothing. Tasks already in the course keep their place in the count of weeks.

    Each opens `days_open` days before its deadline, or at once. `policy` is the late penalty,
    its cap, the attempt limit and the counted attempt.
    """
    require_instructor(actor, course)
    _check(first_due_at, per_week, days_open)
    first, outcome = first_due_at.astimezone(course.zone), Outcome()
    with transaction.atomic():
        Course.objects.select_for_update().get(pk=course.pk)
        existing = {each.task_slug: each for each in course.assignments.all()}
        for place, slug in enumerate(_in_order(tasks)):
            days = 7 * (place // per_week)
            settings = policy | {"due_at": _days_on(first, days)}
            if slug not in existing:
                opens = _days_on(first, days - days_open) if days_open else timezone.now()
                settings["published_at"] = None if draft else opens
                outcome.added.append(publish_task(actor, course, slug, **settings))
            elif move_existing and any(
                getattr(existing[slug], k) != v for k, v in settings.items()
            ):
                _move(actor, existing[slug], settings)
                outcome.moved.append(existing[slug])
            else:
                outcome.kept.append(existing[slug])
    return outcome


def _days_on(local: datetime, days: int) -> datetime:
    """Adding to a zoned time keeps the time on the clock, whatever the clocks do in between."""
    return (local + timedelta(days=days) if days else local).astimezone(UTC)


def _check(first_due_at: datetime, per_week: int, days_open: int | None) -> None:
    check_year("first_due_at", first_due_at)
    if per_week < 1:
        raise ValidationError({"per_week": _("A week needs at least one task.")})
    if days_open is not None and not 1 <= days_open <= MAX_DAYS_OPEN:
        refusal = _("The number of days must be from 1 to %(most)s.") % {"most": MAX_DAYS_OPEN}
        raise ValidationError({"days_open": refusal})


def _in_order(slugs: Collection[str] | None) -> list[str]:
    if slugs is None:
        return [task.slug for task in all_tasks()]
    if not slugs:
        raise ValidationError({"tasks": _("Choose at least one task.")})
    chosen = {catalogue_task(slug, "tasks").slug for slug in slugs}
    return [task.slug for task in all_tasks() if task.slug in chosen]


def _move(actor: User, assignment: Assignment, settings: dict[str, Any]) -> None:
    try:
        edit_assignment(actor, assignment, **settings)
    except ValidationError as error:
        values = {"title": assignment, "reason": " ".join(error.messages)}
        raise ValidationError(_("“%(title)s” cannot be moved. %(reason)s") % values) from error
