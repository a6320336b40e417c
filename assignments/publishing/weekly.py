"""A whole course in one step: so many tasks a week, planned first and then published."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.publishing.actions import (
    catalogue_task,
    edit_assignment,
    lock_course,
    publish_task,
    require_instructor,
    with_settings,
)
from assignments.publishing.dates import check_year, days_on, monday_of
from assignments.publishing.models import Assignment
from assignments.publishing.ordering import set_order
from reference.catalogue import all_tasks, lecture_tasks

MAX_DAYS_OPEN = 365


class Fate(TextChoices):
    ADDED = "added", gettext_lazy("To be added")
    MOVED = "moved", gettext_lazy("To be changed")
    KEPT = "kept", gettext_lazy("Left as it is")


@dataclass
class Entry:
    assignment: Assignment
    """As the plan leaves it. One that is yet to be added has no id."""
    fate: Fate
    settings: dict[str, Any]
    previous_due_at: datetime | None = None


@dataclass
class Week:
    starts_on: date
    due_at: datetime | None
    """None for a week off."""
    entries: list[Entry] = field(default_factory=list)


@dataclass
class Outcome:
    weeks: list[Week] = field(default_factory=list)
    saved: bool = False

    @property
    def entries(self) -> list[Entry]:
        return [entry for week in self.weeks for entry in week.entries]

    @property
    def added(self) -> list[Assignment]:
        return self._with(Fate.ADDED)

    @property
    def moved(self) -> list[Assignment]:
        return self._with(Fate.MOVED)

    @property
    def kept(self) -> list[Assignment]:
        return self._with(Fate.KEPT)

    def _with(self, fate: Fate) -> list[Assignment]:
        return [entry.assignment for entry in self.entries if entry.fate == fate]


def plan_weekly(
    actor: User,
    course: Course,
    first_due_at: datetime,
    *,
    tasks: Sequence[str] | None = None,
    keep_order: bool = False,
    per_week: int = 3,
    weeks_off: Collection[date] = (),
    days_open: int | None = None,
    draft: bool = False,
    move_existing: bool = False,
    **policy: Any,
) -> Outcome:
    """What `publish_weekly` would do, with the same refusals. It writes nothing.

    Tasks go in the catalogue's order unless `keep_order`, and those already in the course keep
    their place in the count of weeks. Each opens `days_open` days before its deadline, or at once.
    `weeks_off` has a day of each week without a deadline. `policy` is the late penalty, its cap,
    the attempt limit and the counted attempt.
    """
    require_instructor(actor, course)
    _check(first_due_at, per_week, days_open, weeks_off)
    slugs, outcome = _in_order(tasks, keep_order), Outcome()
    singles = course.assignments.first_sittings().select_related("current_version")
    existing = {each.task_slug: each for each in singles}
    for days, week in _weeks(course, first_due_at, weeks_off):
        if not slugs:
            break
        outcome.weeks.append(week)
        if week.due_at is None:
            continue
        settings = policy | {"due_at": week.due_at}
        opens = days_on(first_due_at, days - days_open, course.zone) if days_open else None
        opening = {"published_at": None if draft else opens or timezone.now()}
        week.entries = [
            _existing(existing[slug], settings if move_existing else {})
            if slug in existing
            else _new(course, slug, settings | opening)
            for slug in slugs[:per_week]
        ]
        slugs = slugs[per_week:]
    return outcome


@transaction.atomic
def publish_weekly(
    actor: User, course: Course, first_due_at: datetime, *, keep_order: bool = False, **options: Any
) -> Outcome:
    """Carry out `plan_weekly`, all or nothing. `keep_order` also makes that order the course's."""
    lock_course(actor, course)
    outcome = plan_weekly(actor, course, first_due_at, keep_order=keep_order, **options)
    for entry in outcome.entries:
        if entry.fate == Fate.ADDED:
            slug = entry.assignment.task_slug
            entry.assignment = publish_task(actor, course, slug, **entry.settings)
        elif entry.fate == Fate.MOVED:
            edit_assignment(actor, entry.assignment, **entry.settings)
    if keep_order:
        set_order(actor, course, [entry.assignment.pk for entry in outcome.entries])
    outcome.saved = True
    return outcome


def _weeks(
    course: Course, first_due_at: datetime, weeks_off: Collection[date]
) -> Iterator[tuple[int, Week]]:
    """Without end, each with its days after the first."""
    off = {monday_of(day) for day in weeks_off}
    for days in count(0, 7):
        due_at = days_on(first_due_at, days, course.zone)
        monday = monday_of(due_at.astimezone(course.zone).date())
        yield days, Week(monday, None if monday in off else due_at)


def _check(
    first_due_at: datetime, per_week: int, days_open: int | None, weeks_off: Collection[date]
) -> None:
    check_year("first_due_at", first_due_at)
    for day in weeks_off:
        check_year("weeks_off", day)
    if per_week < 1:
        raise ValidationError({"per_week": _("A week needs at least one task.")})
    if days_open is not None and not 1 <= days_open <= MAX_DAYS_OPEN:
        refusal = _("The number of days must be from 1 to %(most)s.") % {"most": MAX_DAYS_OPEN}
        raise ValidationError({"days_open": refusal})


def _in_order(slugs: Sequence[str] | None, keep_order: bool) -> list[str]:
    if slugs is None:
        return [task.slug for task in lecture_tasks()]
    if not slugs:
        raise ValidationError({"tasks": _("Choose at least one task.")})
    chosen = [catalogue_task(slug, "tasks").slug for slug in slugs]
    if not keep_order:
        return [task.slug for task in all_tasks() if task.slug in chosen]
    if len(set(chosen)) < len(chosen):
        raise ValidationError({"tasks": _("Name each one only once.")})
    return chosen


def _new(course: Course, slug: str, settings: dict[str, Any]) -> Entry:
    planned = with_settings(Assignment(course=course, task_slug=slug), title="", **settings)
    return Entry(planned, Fate.ADDED, settings)


def _existing(assignment: Assignment, settings: dict[str, Any]) -> Entry:
    if all(getattr(assignment, name) == value for name, value in settings.items()):
        return Entry(assignment, Fate.KEPT, {}, assignment.due_at)
    try:
        return Entry(with_settings(assignment, **settings), Fate.MOVED, settings, assignment.due_at)
    except ValidationError as error:
        values = {"title": assignment, "reason": " ".join(error.messages)}
        raise ValidationError(_("“%(title)s” cannot be moved. %(reason)s") % values) from error
