"""Compares the scores with what the platform has been told, and notes the difference as owed."""

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime
from itertools import chain

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from assignments.courses.models import Role
from assignments.lti.models import Delivery, LtiColumn, LtiContext, LtiHint, LtiMark
from assignments.lti.people import places
from assignments.publishing.models import Assignment, State
from assignments.scores.reading import CHUNK, Standing, standings_of
from assignments.submissions.models import Credit, LabUpload, Submission

HINTS_AT_ONCE = 1000
UNRELEASED = (State.DRAFT, State.SCHEDULED)
OWED_FIELDS = (
    *("student", "score", "maximum", "submitted_at"),
    *("state", "owed_since", "due_at", "tries", "problem", "detail"),
)

Sittings = dict[LtiColumn, list[Assignment]]


def marks_of(context: LtiContext) -> QuerySet[LtiMark]:
    return LtiMark.objects.filter(column__in=context.columns.all())


def owe_again(marks: QuerySet[LtiMark]) -> int:
    now = timezone.now()
    waiting = marks.filter(state=Delivery.OWED).update(due_at=now, tries=0)
    anew = {"owed_since": now, "due_at": now, "tries": 0, "problem": "", "detail": ""}
    return waiting + marks.exclude(state=Delivery.OWED).update(state=Delivery.OWED, **anew)


def follow_hints(context: LtiContext, renew: Callable[[], None], *, everyone: bool = False) -> None:
    """A hint goes only after the scores have been read, so one that comes meanwhile stays."""
    hints = list(LtiHint.objects.filter(course=context.course_id).order_by("pk")[:HINTS_AT_ONCE])
    if everyone or any(not (each.student or each.upload) for each in hints):
        _reconcile(context, None, renew)
    elif hints:
        credits = Credit.objects.filter(upload__in=[each.upload for each in hints if each.upload])
        students = {each.student for each in hints if each.student}
        _reconcile(context, students.union(credits.values_list("person", flat=True)), renew)
    if hints:
        LtiHint.objects.filter(pk__in=[each.pk for each in hints]).delete()


def _reconcile(
    context: LtiContext, only: Collection[int] | None, renew: Callable[[], None]
) -> None:
    students = places.joined(context).filter(role=Role.STUDENT)
    sittings = _sittings(context)
    if only is None:
        unsent = marks_of(context).exclude(state=Delivery.SENT)
        unsent.exclude(subject__in=students.values(places.SUBJECT)).delete()
        if any(each.points != own[0].worth for each, own in sittings.items()):
            settled = LtiContext.objects.filter(pk=context.pk, columns_problem="")
            settled.update(columns_due_at=timezone.now())
    else:
        students = students.filter(user__in=only)
    people = list(students.values_list("user", places.SUBJECT)) if sittings else []
    for at in range(0, len(people), CHUNK):
        renew()
        _compare(sittings, people[at : at + CHUNK])


def _sittings(context: LtiContext) -> Sittings:
    """A resit with no column of its own counts in its first sitting's. A draft sends nothing."""
    marked = Assignment.objects.filter(course=context.course_id).marked().defer("statements")
    released = {
        each.pk: each
        for each in marked.select_related("course", "resit_of")
        if each.state not in UNRELEASED
    }
    columns = list(context.columns.all())
    with_column = {each.assignment_id for each in columns}
    resits = [each for each in released.values() if each.resit_of_id and each.pk not in with_column]
    return {
        column: [first, *(each for each in resits if each.resit_of_id == first.pk)]
        for column in columns
        if (first := released.get(column.assignment_id))
    }


def _compare(sittings: Sittings, people: Sequence[tuple[int, str]]) -> None:
    stored = LtiMark.objects.filter(column__in=list(sittings), subject__in=[s for _, s in people])
    known = {(each.column_id, each.subject): each for each in stored}
    owed, needless = [], []
    for mark, standing in _as_they_should_be(sittings, people):
        old = known.get((mark.column_id, mark.subject))
        if mark.score is None and (old is None or not _may_have_arrived(old)):
            # A message with no score would erase a mark that was entered on the platform.
            needless += [old.pk] if old else []
        elif old is None or _told(old) != _told(mark):
            owed.append((mark, standing))
    if not (owed or needless):
        return
    _date([mark for mark, _ in owed], [standing for _, standing in owed])
    with transaction.atomic():
        LtiMark.objects.filter(pk__in=needless).delete()
        LtiMark.objects.bulk_create(
            [mark for mark, _ in owed],
            update_conflicts=True,
            unique_fields=["column", "subject"],
            update_fields=OWED_FIELDS,
        )


def _as_they_should_be(
    sittings: Sittings, people: Sequence[tuple[int, str]]
) -> Iterator[tuple[LtiMark, Standing]]:
    assignments = list(dict.fromkeys(chain(*sittings.values())))
    rows = standings_of(assignments, [student for student, _subject in people])
    for (student, subject), row in zip(people, rows, strict=True):
        standings = dict(zip(assignments, row, strict=True))
        for column, own in sittings.items():
            best = max((standings[each] for each in own), key=_rank)
            # A platform refuses a maximum of 0, and scales any other to its column's.
            maximum = own[0].worth or 100
            score = None if _rank(best) < 0 else round(_rank(best) * maximum / 100, 6)
            cell = {"column_id": column.pk, "subject": subject, "student_id": student}
            yield LtiMark(**cell, score=score, maximum=maximum), best


def _rank(standing: Standing) -> float:
    return -1 if standing.score is None or standing.exempt else standing.score


def _told(mark: LtiMark) -> tuple[float, float, int] | None:
    return None if mark.score is None else (mark.score, mark.maximum, mark.student_id)


def _may_have_arrived(mark: LtiMark) -> bool:
    """A try that timed out may have."""
    return bool(mark.sent_at or (mark.stamp and mark.state == Delivery.OWED))


def _date(marks: Sequence[LtiMark], standings: Sequence[Standing]) -> None:
    """By the attempt that counts, or a regrade would make the work late on the platform."""

    def times(model: type[Submission | LabUpload], ids: list[int | None]) -> list[datetime | None]:
        rows = model.objects.filter(pk__in=[pk for pk in ids if pk])
        found = dict(rows.values_list("pk", "submitted_at"))
        return [found.get(pk or 0) for pk in ids]

    singles = times(Submission, [each.counted_submission_id for each in standings])
    labs = times(LabUpload, [each.counted_upload_id for each in standings])
    for mark, single, lab in zip(marks, singles, labs, strict=True):
        mark.submitted_at = single or lab
