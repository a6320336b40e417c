"""How a lab's parts make attempts and a standing. `reading` is the way in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from django.db.models import F, Q, Sum

from assignments.deadlines.terms import Terms
from assignments.grading.models import UNFINISHED, RunState
from assignments.labs.models import Answer, Attachment, HandMark, Kind, Part
from assignments.long_lists import among
from assignments.publishing.models import Assignment
from assignments.scores.standing import Attempt, Standing, standing
from assignments.submissions.models import Credit, Submission

DONE: str = RunState.DONE.value
# An upload is in the first of these that any of its runs is in.
STATES: tuple[str, ...] = (*UNFINISHED, RunState.FAILED, DONE)


class Row(NamedTuple):
    """Of an upload."""

    id: int
    lab_id: int
    submitted_at: datetime
    has_new_numbers: bool
    fingerprint: int
    kept_due_at: datetime | None


Run = tuple[int, int, str, float | None, bool]
"""Its upload and task, state and score, and whether it was rejected. A class has thousands."""


class Scheme:
    """What each part of one lab adds to its score of 100."""

    def __init__(self, parts: Sequence[Part]) -> None:
        total = sum(part.points for part in parts)
        self.per_point = 100 / total if total else 0
        self.of_task = {p.task_id: p.points * self.per_point for p in parts if p.task_id}
        self.part_ids = [part.pk for part in parts]
        self.by_hand = [part for part in parts if part.kind == Kind.HAND]
        self.is_all_by_hand = len(self.by_hand) == len(parts)


@dataclass
class LabWork:
    """All that one person has in one lab."""

    scheme: Scheme
    attempts: list[Attempt] = field(default_factory=list)
    marks: dict[int, float] = field(default_factory=dict)
    """Points, by part."""
    marked_at: dict[int, datetime] = field(default_factory=dict)
    attached: dict[int, datetime] | None = field(default_factory=dict)
    """When its file came, by part. None if that was not read, and then nothing awaits a mark."""

    def standing(self, terms: Terms, counted: str, override: tuple[float, str] | None) -> Standing:
        """Lateness costs the automatic parts alone: staff judge the others as they see fit."""
        found = standing(terms, counted, self.attempts, override)
        by_hand = sum(self.marks.values()) * self.scheme.per_point

        def with_marks(automatic: float | None) -> float | None:
            if not self.marks and (automatic is None or self.scheme.is_all_by_hand):
                return None
            return min(round((automatic or 0) + by_hand, 6), 100)

        earned = with_marks(found.score)
        # Until an upload is graded, that is the thing to tell.
        is_graded = earned is not None or self.scheme.is_all_by_hand
        awaited = is_graded and self._awaits_a_mark()
        return found.but(
            score=found.score if override else earned,
            raw_score=with_marks(found.raw_score),
            latest_submission_id=None,
            counted_submission_id=None,
            latest_upload_id=found.latest_submission_id,
            counted_upload_id=found.counted_submission_id,
            awaits_marking=awaited and not override,
        )

    def _awaits_a_mark(self) -> bool:
        return self.attached is not None and any(
            part.awaits_mark(self.attached.get(part.pk), self.marked_at.get(part.pk))
            for part in self.scheme.by_hand
        )


def lab_work(
    labs: Sequence[Assignment], people: Iterable[int], *, whole_class: bool = False
) -> dict[tuple[int, int], LabWork]:
    """By a person's id and a lab's, for those with an upload or a hand mark.

    For a `whole_class`, reading all the labs' rows is cheaper than naming every upload. Only
    its scores are wanted, so the files are not read.
    """
    if not labs:
        return {}
    schemes = schemes_of(labs)
    credits = Credit.objects.filter(assignment__in=labs, person__in=people)
    columns = ("upload", "assignment", *(f"upload__{name}" for name in Row._fields[2:]))
    found = credits.order_by("upload").values_list("person", *columns)
    credited = list(found)
    # A team's upload comes once for each member.
    rows = [Row._make(row[1:]) for row in {row[1]: row for row in credited}.values()]
    attempts = attempts_of(rows, schemes, whole_class=whole_class)
    work: dict[tuple[int, int], LabWork] = {}

    def of(person: int, lab: int) -> LabWork:
        if (person, lab) not in work:
            work[person, lab] = LabWork(schemes[lab], attached=None if whole_class else {})
        return work[person, lab]

    for row in credited:
        of(row[0], row[2]).attempts.append(attempts[row[1]])
    if not whole_class:
        _note_files(list(work.values()))
    marks = HandMark.objects.filter(part__lab__in=list(schemes), student__in=people)
    given = marks.values_list("student", "part__lab", "part", "points", "marked_at")
    for person, lab, part, points, marked_at in given:
        own = of(person, lab)
        own.marks[part], own.marked_at[part] = sum(points), marked_at
    return work


def _note_files(work: list[LabWork]) -> None:
    """A file is carried over, so the last upload has them all."""
    last = {each.attempts[-1].id for each in work}
    attached: dict[int, dict[int, datetime]] = defaultdict(dict)
    files = Attachment.objects.filter(among("upload", last)).order_by()
    for upload, part, came_at in files.values_list("upload", "part", "file__created_at"):
        attached[upload][part] = came_at
    for each in work:
        each.attached = attached[each.attempts[-1].id]


def schemes_of(labs: Iterable[Assignment]) -> dict[int, Scheme]:
    parts: dict[int, list[Part]] = {lab.pk: [] for lab in labs}
    needed = ("lab", "kind", "points", "task", "takes_file")
    for part in Part.objects.filter(lab__in=list(parts)).only(*needed):
        parts[part.lab_id].append(part)
    return {pk: Scheme(each) for pk, each in parts.items()}


def attempts_of(
    rows: Sequence[Row], schemes: dict[int, Scheme], *, whole_class: bool = False
) -> dict[int, Attempt]:
    """By upload. A score is what the automatic parts add to the lab's 100."""
    if whole_class:
        tasks = [task for each in schemes.values() for task in each.of_task]
        # The second condition opens the index that labs have of their own.
        code = Q(assignment__in=tasks, lab_upload__isnull=False)
        numbers = Q(part__in=[part for each in schemes.values() for part in each.part_ids])
    else:
        # As a list: given a subquery, SQLite tries every upload with every student.
        uploads = [row.id for row in rows]
        code, numbers = among("lab_upload", uploads), among("upload", uploads)
    runs: dict[int, list[Run]] = defaultdict(list)
    outcome = ("current_run__state", "current_run__score", "current_run__rejected")
    submissions = Submission.objects.filter(code).order_by()
    for run in submissions.values_list("lab_upload", "assignment", *outcome):
        runs[run[0]].append(run)
    answers = Answer.objects.filter(numbers).order_by().values_list("upload")
    typed = dict(answers.annotate(points=Sum(F("share") * F("part__points"))))
    return {
        row.id: _attempt(row, schemes[row.lab_id], runs[row.id], typed.get(row.id, 0))
        for row in rows
    }


def _attempt(row: Row, scheme: Scheme, runs: list[Run], typed_points: float) -> Attempt:
    earned, state, unloadable = typed_points * scheme.per_point, DONE, bool(runs)
    for _upload, task, its_state, score, rejected in runs:
        earned += scheme.of_task.get(task, 0) * (score or 0) / 100
        unloadable &= rejected
        if its_state != DONE:
            state = min(state, its_state, key=STATES.index)
    return Attempt(
        row.id,
        row.submitted_at,
        state,
        round(earned, 6) if state == DONE else None,
        unloadable and not row.has_new_numbers,
        row.fingerprint,
        row.kept_due_at,
    )
