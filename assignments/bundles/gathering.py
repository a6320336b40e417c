"""A class's attempts with their files, read a few students at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment
from assignments.labs.models import Answer, Attachment, StoredFile
from assignments.publishing.models import Assignment
from assignments.scores.reading import Attempt, Grade, Standing, graded_attempts, streamed_standings
from assignments.submissions.models import LabUpload, Submission

STUDENTS_AT_ONCE = 20
# One query fetches this much, or a single file that is larger.
BYTES_AT_ONCE, FILES_AT_ONCE = 4_000_000, 500


class File(NamedTuple):
    id: int
    """A submission's, or for an attachment its stored file's."""
    name: str
    size: int
    task: str = ""
    part: int | None = None
    """An attachment has this in place of a task."""


@dataclass
class Handed:
    """What one attempt holds."""

    files: list[File] = field(default_factory=list)
    answers: dict[int, dict[str, str]] = field(default_factory=dict)
    """By part."""
    variant: int | None = None


class Work(NamedTuple):
    enrolment: Enrolment
    assignment: Assignment
    number: int
    """From 1, among all the student's attempts at the assignment."""
    attempt: Attempt
    grade: Grade
    standing: Standing
    attached_to: int
    """The upload to a lab whose attachments go with it."""

    @property
    def counts(self) -> bool:
        return self.attempt.id == _counted_id(self.standing)


class Gathered(NamedTuple):
    work: Work
    handed: Handed
    contents: Iterator[bytes]
    """Take one for each of `handed.files`, before going on to the next attempt."""


def gathered(
    viewer: User,
    course: Course,
    assignments: list[Assignment],
    students: Sequence[Enrolment],
    *,
    only_counted: bool,
) -> Iterator[Gathered]:
    """By student, then by assignment, oldest first. With none counted yet, the last stands in."""
    for at in range(0, len(students), STUDENTS_AT_ONCE):
        some = students[at : at + STUDENTS_AT_ONCE]
        works = list(_works(viewer, course, assignments, some, only_counted))
        handed = _handed(works)
        contents = _contents([file for each in handed for file in each.files])
        yield from (Gathered(*pair, contents) for pair in zip(works, handed, strict=True))


def _works(
    viewer: User,
    course: Course,
    assignments: list[Assignment],
    students: Sequence[Enrolment],
    only_counted: bool,
) -> Iterator[Work]:
    people = [each.user_id for each in students]
    # Standings are read first, so that every attempt which they name is among those read next.
    standings = list(streamed_standings(viewer, course, assignments, people))
    attempts = graded_attempts(assignments, people)
    for student, row in zip(students, standings, strict=True):
        for assignment, standing in zip(assignments, row, strict=True):
            own = attempts.get((student.user_id, assignment.pk), [])
            for number, (attempt, grade) in enumerate(own, start=1):
                if not only_counted or attempt.id == (_counted_id(standing) or own[-1][0].id):
                    # Hand marks are for the newest files, whichever upload counts.
                    attached_to = own[-1][0].id if only_counted else attempt.id
                    yield Work(student, assignment, number, attempt, grade, standing, attached_to)


def _counted_id(standing: Standing) -> int | None:
    return standing.counted_submission_id or standing.counted_upload_id


def _handed(works: list[Work]) -> list[Handed]:
    singles = [each for each in works if not each.assignment.is_lab]
    found = Submission.objects.filter(
        assignment__in={each.assignment.pk for each in singles},
        author__in={each.enrolment.user_id for each in singles},
    )
    rows = found.order_by().values_list("id", "file_name", "size")
    alone = {row[0]: Handed([File(*row)]) for row in rows}
    labs = [each for each in works if each.assignment.is_lab]
    in_labs = _in_labs({each.attempt.id for each in labs})
    attached = _attached({each.attached_to for each in labs})

    def in_lab(work: Work) -> Handed:
        handed = in_labs[work.attempt.id]
        return replace(handed, files=[*handed.files, *attached[work.attached_to]])

    return [in_lab(each) if each.assignment.is_lab else alone[each.attempt.id] for each in works]


def _in_labs(uploads: set[int]) -> dict[int, Handed]:
    found: dict[int, Handed] = defaultdict(Handed)
    for upload, variant in LabUpload.objects.filter(pk__in=uploads).values_list("id", "variant"):
        found[upload].variant = variant
    code = Submission.objects.filter(lab_upload__in=uploads).order_by("id")
    for row in code.values_list("lab_upload", "id", "file_name", "size", "assignment__task_slug"):
        found[row[0]].files.append(File(*row[1:]))
    answers = Answer.objects.filter(upload__in=uploads)
    for upload, part, typed in answers.values_list("upload", "part", "typed"):
        found[upload].answers[part] = typed
    return found


def _attached(uploads: set[int]) -> dict[int, list[File]]:
    found = defaultdict(list)
    for each in Attachment.objects.filter(upload__in=uploads):
        found[each.upload_id].append(File(each.file_id, each.name, each.size, "", each.part_id))
    return found


def _contents(files: list[File]) -> Iterator[bytes]:
    for batch in _batches(files):
        code = Submission.objects.filter(pk__in=[each.id for each in batch if not each.part])
        attached = StoredFile.objects.filter(pk__in=[each.id for each in batch if each.part])
        of_code, of_parts = (
            dict(x.order_by().values_list("id", "content")) for x in (code, attached)
        )
        yield from (bytes((of_parts if each.part else of_code)[each.id]) for each in batch)


def _batches(files: list[File]) -> Iterator[list[File]]:
    batch: list[File] = []
    size = 0
    for file in files:
        if batch and (size + file.size > BYTES_AT_ONCE or len(batch) == FILES_AT_ONCE):
            yield batch
            batch, size = [], 0
        batch.append(file)
        size += file.size
    yield batch
