"""Sends the marks that are owed, for the worker that holds their course."""

import logging
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.grade import Grade

from assignments.lti.marks.owing import marks_of
from assignments.lti.models import Delivery, LtiContext, LtiMark
from assignments.lti.wire.problems import FINAL, PlatformError, Problem
from assignments.lti.wire.services import SEND_SCORES, Connector

logger = logging.getLogger(__name__)

# Then other courses have their turn, and the scores are read again.
MARKS_IN_A_TURN = 50
# Moodle compares whole seconds.
STAMPS_APART = timedelta(seconds=1)
FIRST_PAUSE = timedelta(seconds=5)
# How long after a platform's return its marks may still wait.
LONGEST_PAUSE = timedelta(minutes=5)
LONGEST_ASKED_FOR = timedelta(hours=1)
# These may be about one mark, which must not hold up the others.
OF_ONE_MARK = (Problem.FAULT, Problem.STALE)
CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"


def send_owed(context: LtiContext, connector: Connector) -> None:
    due = marks_of(context).filter(state=Delivery.OWED, due_at__lte=timezone.now())
    for mark in due.select_related("column").order_by("due_at", "id")[:MARKS_IN_A_TURN]:
        if not _stamp(context, mark):
            continue
        service: Any = {"scope": [SEND_SCORES], "lineitem": mark.column.url}
        try:
            AssignmentsGradesService(connector, service).put_grade(_grade(mark))
        except PlatformError as error:
            logger.warning("%s did not arrive: %s %s", mark, error.problem.value, error.detail)
            _note_failure(context, mark, error)
            if not _is_final(context, mark, error):
                return
        else:
            LtiMark.objects.filter(pk=mark.pk).update(sent_at=timezone.now())
            _unchanged(mark).update(state=Delivery.SENT, problem="", detail="")
            if context.failures:
                context.failures = 0
                LtiContext.objects.filter(pk=context.pk).update(failures=0)


def _unchanged(mark: LtiMark) -> QuerySet[LtiMark]:
    """Should our lease have lapsed, another worker may have a newer score in the row."""
    same = {"score": mark.score, "maximum": mark.maximum, "stamp": mark.stamp}
    return LtiMark.objects.filter(pk=mark.pk, **same)


def note_restore() -> None:
    LtiContext.objects.update(restored_at=timezone.now())


def _is_from_backup(context: LtiContext, mark: LtiMark) -> bool:
    return context.restored_at is not None and mark.owed_since < context.restored_at


def _is_final(context: LtiContext, mark: LtiMark, error: PlatformError) -> bool:
    is_outdated = error.problem == Problem.STALE and _is_from_backup(context, mark)
    return is_outdated or error.problem in FINAL


def _stamp(context: LtiContext, mark: LtiMark) -> bool:
    """The time of sending, or a regrade would never replace the mark that it corrects.

    One from a backup keeps its own time, so that the platform refuses it if it holds a later one.
    """
    now = mark.owed_since if _is_from_backup(context, mark) else timezone.now()
    stamp = max(now, mark.stamp + STAMPS_APART) if mark.stamp else now
    is_ours = _unchanged(mark).update(stamp=stamp, tries=mark.tries + 1)
    mark.stamp, mark.tries = stamp, mark.tries + 1
    return bool(is_ours)


def _grade(mark: LtiMark) -> Grade:
    """With no comment, which Canvas would add again each time."""
    assert mark.stamp is not None
    grade = Grade().set_user_id(mark.subject).set_timestamp(_written(mark.stamp))
    grade.set_score_maximum(mark.maximum)
    # Otherwise Canvas counts each mark as an attempt, and refuses one past its limit.
    extra: dict[str, Any] = {CANVAS_SUBMISSION: {"new_submission": False}}
    if mark.score is None:
        grade.set_activity_progress("Initialized").set_grading_progress("NotReady")
    else:
        grade.set_activity_progress("Completed").set_grading_progress("FullyGraded")
        grade.set_score_given(mark.score)
        if mark.submitted_at:
            extra["submission"] = {"submittedAt": _written(mark.submitted_at)}
    return grade.set_extra_claims(extra)


def _written(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds")


def _note_failure(context: LtiContext, mark: LtiMark, error: PlatformError) -> None:
    row, said = _unchanged(mark), {"problem": error.problem, "detail": error.detail}
    now = timezone.now()
    if error.problem == Problem.GONE:
        # The list tells whether it was the column, a new one took its place, or a proxy answered.
        soon = now + LONGEST_PAUSE
        later = LtiContext.objects.filter(pk=context.pk, columns_due_at__gt=soon)
        later.update(columns_due_at=soon)
    if _is_final(context, mark, error):
        row.update(state=Delivery.REFUSED, **said)
        return
    row.update(due_at=now + _pause(mark.tries), **said)
    if error.problem not in OF_ONE_MARK:
        asked = min(timedelta(seconds=error.retry_after), LONGEST_ASKED_FOR)
        until = now + max(_pause(context.failures + 1), asked)
        paused = {"failures": context.failures + 1, "paused_until": until}
        LtiContext.objects.filter(pk=context.pk).update(**paused)


def _pause(failures: int) -> timedelta:
    return min(FIRST_PAUSE * 2 ** min(failures - 1, 20), LONGEST_PAUSE)
