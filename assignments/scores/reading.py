"""The one place where a grade is read. None is stored, so a changed rule applies at once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, starmap
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.contests.finalists import places_in_finals
from assignments.courses.models import Course, Role
from assignments.courses.ordering import people_by_name
from assignments.courses.permissions import require_staff
from assignments.deadlines.models import Override
from assignments.deadlines.personal import Ids, Key, is_on_time_for_all, own_terms
from assignments.deadlines.terms import terms_of
from assignments.grading.models import RunState
from assignments.prepared import prepared
from assignments.publishing.models import Assignment, Counted
from assignments.publishing.permissions import among_those_set, visible_marked
from assignments.scores.labs import Row, attempts_of, lab_work, schemes_of
from assignments.scores.standing import (
    Attempt,
    Grade,
    Standing,
    contest_standing,
    counted_attempt,
    grade,
    standing,
)
from assignments.submissions.models import CREDITED, LabUpload, Submission
from assignments.submissions.permissions import shown_as_whose

__all__ = [
    "Attempt",
    "Grade",
    "ScoreRow",
    "ScoreTable",
    "Standing",
    "assignment_scores",
    "class_standings",
    "counted_entries",
    "course_scores",
    "grade_of",
    "graded_attempts",
    "grades_of",
    "own_standings",
    "standing_of",
    "standings_of",
    "streamed_standings",
    "upload_grades",
]

CHUNK = 100
"""How many students' attempts `streamed_standings` holds at a time."""
ATTEMPT = (
    *("assignment", "id", "submitted_at"),
    *("current_run__state", "current_run__score", "current_run__rejected", "fingerprint"),
)

Rows = QuerySet[Any, tuple[Any, ...]]


@dataclass(frozen=True)
class ScoreRow:
    student: User
    standings: tuple[Standing, ...]
    """In the order of the table's assignments."""


@dataclass(frozen=True)
class ScoreTable:
    assignments: Sequence[Assignment]
    rows: Sequence[ScoreRow]


def course_scores(
    viewer: User, course: Course, students: Iterable[User] | None = None
) -> ScoreTable:
    """For staff: every student by name, or `students` as given, against every assignment."""
    return _table(viewer, course, list(course.assignments.marked()), students)


def assignment_scores(
    viewer: User, assignment: Assignment, students: Iterable[User] | None = None
) -> list[tuple[User, Standing]]:
    """`course_scores` for one assignment."""
    table = _table(viewer, assignment.course, [assignment], students)
    return [(row.student, row.standings[0]) for row in table.rows]


def class_standings(viewer: User, assignment: Assignment) -> list[Standing]:
    """For staff: of all who are set it, in no order, not saying whose or what awaits marking."""
    require_staff(viewer, assignment.course)
    students = among_those_set(assignment, assignment.course.enrolments.filter(role=Role.STUDENT))
    people = students.order_by().values_list("user", flat=True)
    rows = _standings([assignment], people, whole_class=True)
    return [standing for (standing,) in rows]


def streamed_standings(
    viewer: User, course: Course, assignments: list[Assignment], students: Sequence[int]
) -> Iterator[tuple[Standing, ...]]:
    """For staff: a row for each of the ids in `students`, read only as it is asked for."""
    require_staff(viewer, course)
    return standings_of(assignments, students)


def standings_of(
    assignments: list[Assignment], students: Sequence[int]
) -> Iterator[tuple[Standing, ...]]:
    """`streamed_standings` for a caller who has checked who is asking."""
    chunks = (students[at : at + CHUNK] for at in range(0, len(students), CHUNK))
    return (row for chunk in chunks for row in _standings(assignments, chunk))


def own_standings(user: User) -> dict[int, Standing]:
    """By assignment id, for every assignment that `user` can see."""
    assignments = list(visible_marked(user).defer("statements"))
    [row] = _rows(assignments, [user])
    return {each.pk: found for each, found in zip(assignments, row.standings, strict=True)}


def standing_of(assignment: Assignment, person: User) -> Standing:
    """The caller has checked who is asking."""
    return _rows([assignment], [person])[0].standings[0]


def counted_entries(contest: Assignment, people: Ids) -> list[int]:
    """The counted submissions that load, of people who are not in the final.

    Reading dates is most of the work for a class's attempts, so only late ones are read.
    """
    loaded = contest.submissions.filter(
        author__in=people, current_run__score__isnull=False, current_run__rejected=False
    )
    rows = loaded.order_by("id").values_list("author", "id", "current_run__score", "fingerprint")
    own, usual = own_terms([contest], people), terms_of(contest)
    due_at = min(filter(None, (x.due_at for x in (usual, *own.values()))), default=timezone.now())
    late: dict[int, datetime] = {}
    if contest.counted == Counted.LAST or contest.late_penalty_per_day:
        late = dict(loaded.filter(submitted_at__gt=due_at).values_list("id", "submitted_at"))
    entries = defaultdict(list)
    for row in rows:
        entries[row[0]].append(row)

    def counted(who: int, theirs: list[tuple[int, int, float, int | None]]) -> int | None:
        if contest.counted == Counted.BEST and late.keys().isdisjoint(map(itemgetter(1), theirs)):
            return max(theirs, key=itemgetter(2))[1]
        attempts = [
            Attempt(pk, late.get(pk, due_at), RunState.DONE, score, False, work)
            for _who, pk, score, work in theirs
        ]
        return counted_attempt(own.get((who, contest.pk), usual), contest.counted, attempts)[0]

    return list(filter(None, starmap(counted, entries.items())))


def grade_of(submission: Submission, viewer: User | None = None) -> Grade:
    if is_on_time_for_all(submission.assignment, submission.submitted_at):
        score = submission.current_run.score if submission.current_run else None
        return Grade(score, score, 0, 0)
    return grades_of([submission], viewer)[submission.pk]


def grades_of(submissions: Iterable[Submission], viewer: User | None = None) -> dict[int, Grade]:
    """By submission id. A few queries, given submissions from `visible_submissions`."""
    listed = list(submissions)
    assignments = list({each.assignment for each in listed})
    uploads = {each.lab_upload_id for each in listed if each.lab_upload_id}
    kept, in_labs = {}, {}
    if uploads:
        kept = dict(LabUpload.objects.filter(pk__in=uploads).values_list("pk", "kept_due_at"))
        in_labs = shown_as_whose(uploads, viewer)
    whose = {each.pk: in_labs.get(each.lab_upload_id or 0, each.author_id) for each in listed}
    extended = own_terms(assignments, list(whose.values()))
    grades = {}
    for each in listed:
        terms = extended.get((whose[each.pk], each.assignment_id)) or terms_of(each.assignment)
        score = each.current_run.score if each.current_run else None
        kept_due_at = kept.get(each.lab_upload_id or 0)
        grades[each.pk] = grade(terms.keeping(kept_due_at), each.submitted_at, score)
    return grades


def upload_grades(
    uploads: Sequence[LabUpload], viewer: User | None = None
) -> dict[int, tuple[Attempt, Grade]]:
    """By id: what the automatic parts add to the lab's 100."""
    labs = list({each.assignment for each in uploads})
    whose = shown_as_whose([each.pk for each in uploads], viewer)
    rows = [
        Row(u.pk, u.assignment_id, u.submitted_at, u.has_new_numbers, u.fingerprint, u.kept_due_at)
        for u in uploads
    ]
    attempts = attempts_of(rows, schemes_of(labs))
    extended = own_terms(labs, list(whose.values()))
    grades = {}
    for each in uploads:
        terms = extended.get((whose[each.pk], each.assignment_id)) or terms_of(each.assignment)
        attempt = attempts[each.pk]
        grades[each.pk] = attempt, attempt.graded(terms)
    return grades


def graded_attempts(
    assignments: list[Assignment], people: Ids
) -> dict[Key, list[tuple[Attempt, Grade]]]:
    """Oldest first; a lab's are its uploads. The caller has checked who is asking."""
    in_labs = lab_work([each for each in assignments if each.is_lab], people)
    attempts = _attempts(assignments, people) | {key: x.attempts for key, x in in_labs.items()}
    extended, usual = own_terms(assignments, people), {x.pk: terms_of(x) for x in assignments}
    return {
        key: [(x, x.graded(extended.get(key, usual[key[1]]))) for x in own]
        for key, own in attempts.items()
    }


def _table(
    viewer: User, course: Course, assignments: list[Assignment], students: Iterable[User] | None
) -> ScoreTable:
    require_staff(viewer, course)
    if students is None:
        enrolled = User.objects.filter(enrolments__course=course, enrolments__role=Role.STUDENT)
        students = people_by_name(enrolled)
    return ScoreTable(assignments, _rows(assignments, list(students)))


def _rows(assignments: list[Assignment], people: list[User]) -> list[ScoreRow]:
    standings = _standings(assignments, [person.pk for person in people])
    return [ScoreRow(*row) for row in zip(people, standings, strict=True)]


def _standings(
    assignments: list[Assignment], people: Ids, *, whole_class: bool = False
) -> Iterator[tuple[Standing, ...]]:
    attempts = _attempts(assignments, people)
    extended = own_terms(assignments, people)
    overrides = _overrides(assignments, people)
    labs = lab_work([each for each in assignments if each.is_lab], people, whole_class=whole_class)
    contests = {each.pk for each in assignments if each.is_contest}
    places = places_in_finals(assignments, people)
    usual = {each.pk: terms_of(each) for each in assignments}
    counted = {each.pk: each.counted for each in assignments}
    untouched = {pk: standing(terms, counted[pk], (), None) for pk, terms in usual.items()}

    def read(key: Key) -> Standing:
        pk = key[1]
        if work := labs.get(key):
            return work.standing(extended.get(key, usual[pk]), counted[pk], overrides.get(key))
        if key not in attempts and key not in extended and key not in overrides:
            return untouched[pk]
        terms = extended.get(key, usual[pk])
        own, override = attempts.get(key, ()), overrides.get(key)
        if pk in contests:
            return contest_standing(terms, counted[pk], own, override, places.get(key))
        return standing(terms, counted[pk], own, override)

    return (tuple(read((person, pk)) for pk in usual) for person in people)


def _attempts(assignments: list[Assignment], people: Ids) -> dict[Key, list[Attempt]]:
    alone = [each for each in assignments if not each.part_of_id]
    in_labs = [each for each in assignments if each.part_of_id]
    own = _own_attempts(assignments=alone, people=people)
    credited = _credited_attempts(in_labs, people) if in_labs else ()
    attempts = defaultdict(list)
    for row in chain(own, credited):
        attempts[row[0], row[1]].append(Attempt(*row[2:]))
    return attempts


@prepared
def _own_attempts(assignments: list[Assignment], people: Ids) -> Rows:
    found = Submission.objects.filter(assignment__in=assignments, author__in=people)
    return found.order_by("id").values_list("author", *ATTEMPT)


def _credited_attempts(tasks: list[Assignment], people: Ids) -> Rows:
    found = Submission.objects.filter(assignment__in=tasks, lab_upload__credits__person__in=people)
    return found.order_by("id").values_list(CREDITED, *ATTEMPT, "lab_upload__kept_due_at")


def _overrides(assignments: list[Assignment], people: Ids) -> dict[Key, tuple[float, str]]:
    rows = _override_rows(assignments=assignments, people=people)
    return {(student, pk): (score, comment) for student, pk, score, comment in rows}


@prepared
def _override_rows(assignments: list[Assignment], people: Ids) -> Rows:
    found = Override.objects.filter(assignment__in=assignments, student__in=people)
    return found.order_by().values_list("student", "assignment", "score", "comment")
