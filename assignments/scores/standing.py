"""How attempts, lateness and an override make a grade. `reading` feeds it from the database."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from assignments.contests.finalists import Place
from assignments.deadlines.terms import Terms
from assignments.grading.models import UNFINISHED, RunState
from assignments.publishing.models import Counted


class Attempt(NamedTuple):
    id: int
    submitted_at: datetime
    state: str
    score: float | None
    rejected: bool
    fingerprint: int | None = None
    """Equal for uploads of the same work."""
    kept_due_at: datetime | None = None

    def graded(self, terms: Terms) -> "Grade":
        return grade(terms.keeping(self.kept_due_at), self.submitted_at, self.score)


class Grade(NamedTuple):
    """One submission's score after and before its late penalty, which is in per cent."""

    score: float | None
    raw_score: float | None
    late_days: int
    penalty: float


NO_GRADE = Grade(None, None, 0, 0)
# Looking up an enum's member is slow, and a class has thousands of attempts.
FAILED = RunState.FAILED.value
# A score after its penalty has six decimals.
ROUNDING = 1e-6


@dataclass(frozen=True)
class Standing:
    """One person on one assignment."""

    score: float | None = None
    """What goes in the gradebook: the override, else the counted attempt after its penalty."""
    attempts: int = 0
    """Without uploads lost to a fault of ours and files that could not be loaded."""
    pending: int = 0
    latest_submission_id: int | None = None
    counted_submission_id: int | None = None
    raw_score: float | None = None
    late_days: int = 0
    penalty: float = 0
    """These three describe the counted attempt, also when an override stands in its place."""
    overridden: bool = False
    override_comment: str = ""
    due_at: datetime | None = None
    closes_at: datetime | None = None
    attempt_limit: int | None = None
    """These three include the dates of the person's group, and their extension."""
    extended: bool = False
    group_deadline: bool = False
    exempt: bool = False
    """It is a resit that is set for other students."""
    latest_upload_id: int | None = None
    counted_upload_id: int | None = None
    """A lab has these two in place of the submissions' ids."""
    awaits_marking: bool = False
    """A hand-marked part of a lab has no mark yet, or a file that is newer than its mark."""
    provisional: bool = False
    """It is a contest's score on the visible problems, which the final will replace."""
    in_final: bool = False
    """The counted submission has been chosen for a contest's final, and no other can count."""

    def but(self, **changes: object) -> "Standing":
        """As `dataclasses.replace`, without setting each of the frozen fields anew."""
        changed = object.__new__(Standing)
        vars(changed).update(vars(self), **changes)
        return changed

    @property
    def is_started(self) -> bool:
        return bool(self.latest_submission_id or self.latest_upload_id)

    @property
    def attempts_left(self) -> int | None:
        return None if self.attempt_limit is None else max(0, self.attempt_limit - self.attempts)

    @property
    def closed(self) -> bool:
        return self.closes_at is not None and self.closes_at <= timezone.now()

    @property
    def is_over(self) -> bool:
        """The closing has passed, or the deadline where there is none."""
        end = self.closes_at or self.due_at
        return end is not None and end <= timezone.now()


_BLANK = Standing()


def grade(terms: Terms, submitted_at: datetime, raw_score: float | None) -> Grade:
    days = terms.late_days(submitted_at)
    if not days:
        return Grade(raw_score, raw_score, 0, 0)
    penalty = terms.penalty(days)
    score = None if raw_score is None else round(raw_score * (100 - penalty) / 100, 6)
    return Grade(score, raw_score, days, penalty)


def standing(
    terms: Terms, counted: str, attempts: Sequence[Attempt], override: tuple[float, str] | None
) -> Standing:
    """`attempts` come oldest first, and `override` is a score with its comment."""
    counted_id, earned = counted_attempt(terms, counted, attempts)
    used = pending = 0
    for each in attempts:
        used += each.state != FAILED and not each.rejected
        pending += each.state in UNFINISHED
    return _BLANK.but(
        score=override[0] if override else earned.score,
        attempts=used,
        pending=pending,
        latest_submission_id=attempts[-1].id if attempts else None,
        counted_submission_id=counted_id,
        raw_score=earned.raw_score,
        late_days=earned.late_days,
        penalty=earned.penalty,
        overridden=override is not None,
        override_comment=override[1] if override else "",
        due_at=terms.due_at,
        closes_at=terms.closes_at,
        attempt_limit=terms.attempt_limit,
        extended=terms.extended,
        group_deadline=terms.group_deadline,
        exempt=terms.exempt,
    )


def contest_standing(
    terms: Terms,
    counted: str,
    attempts: Sequence[Attempt],
    override: tuple[float, str] | None,
    place: Place | None,
) -> Standing:
    """With a `place` in the final, that upload counts, even if another scored more before it."""
    usual = standing(terms, counted, attempts, override)
    entered = [each for each in attempts if place and each.id == place.submission_id]
    if not (place and entered):
        has_entry = any(each.score is not None and not each.rejected for each in attempts)
        return usual.but(provisional=has_entry and not override)
    earned = entered[0].graded(terms)
    return usual.but(
        score=override[0] if override else earned.score,
        counted_submission_id=place.submission_id,
        raw_score=earned.raw_score,
        late_days=earned.late_days,
        penalty=earned.penalty,
        provisional=not (place.is_graded or override),
        in_final=True,
    )


def counted_attempt(
    terms: Terms, counted: str, attempts: Sequence[Attempt]
) -> tuple[int | None, Grade]:
    graded = [each for each in attempts if each.score is not None]
    candidates = [each for each in graded if not each.rejected] or graded
    if counted == Counted.LAST:
        candidates = _as_good_as_last(candidates)
        # Of equal scores the first is taken: here the least late, and of those the newest.
        candidates.sort(key=lambda each: (each.graded(terms).late_days, -each.id))
    best: tuple[int | None, Grade] = (None, NO_GRADE)
    to_beat = -1.0
    for each in candidates:
        # Lateness never raises a score but for its rounding, so most need no look at their date.
        if (each.score or 0) + ROUNDING > to_beat:
            earned = each.graded(terms)
            if (earned.score or 0) > to_beat:
                best, to_beat = (each.id, earned), earned.score or 0
    return best


def _as_good_as_last(attempts: Sequence[Attempt]) -> list[Attempt]:
    """The last new work, and every upload of the work that has been sent again since.

    So a repeat never lowers the mark, by its lateness or by drawing other hidden cases. After
    A, B, A the better of A and B counts, and A is as early as its first upload.
    """
    seen, last_new = set(), 0
    for at, attempt in enumerate(attempts):
        if attempt.fingerprint is None or attempt.fingerprint not in seen:
            last_new = at
        seen.add(attempt.fingerprint)
    since = {each.fingerprint for each in attempts[last_new:]} - {None}
    return [a for at, a in enumerate(attempts) if at >= last_new or a.fingerprint in since]
