"""Where each file goes in the zip, and the index that lists the attempts."""

import hashlib
import json
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from datetime import datetime

from django.utils import timezone

from assignments.bundles.gathering import Gathered
from assignments.bundles.names import Names
from assignments.bundles.zipping import Entry, blocks_of, spool
from assignments.courses.models import Course, Enrolment
from assignments.csv_writer import INDEX_NAME, Value, csv_chunks
from assignments.labs.models import Part
from assignments.publishing.models import Assignment

ANSWERS_NAME = "answers.json"
COLUMNS = (
    *("student", "email", "group", "assignment", "assignment_id", "attempt", "id", "variant"),
    *("submitted_at", "status", "raw_score", "late_days", "penalty", "score", "counted"),
    *("gradebook_score", "folder", "files"),
)


class Layout:
    """Student, assignment, attempt; a level that could have only one folder is left out.

    Titles are read as it is made, while the request's language is still active.
    """

    def __init__(
        self,
        course: Course,
        assignments: list[Assignment],
        students: Sequence[Enrolment],
        *,
        by_assignment: bool,
        by_attempt: bool,
    ) -> None:
        self._zone, self._by_attempt = course.zone, by_attempt
        self._students = _student_folders(students)
        self._titles = {each.pk: str(each) for each in assignments}
        names = Names()
        self._assignments = {
            pk: f"/{names.folder(title, str(pk))}" if by_assignment else ""
            for pk, title in self._titles.items()
        }
        parts = Part.objects.filter(lab__in=self._titles, task=None)
        self._parts = {part.pk: f"{part.position}. {part}" for part in parts}

    def entries(self, attempts: Iterable[Gathered]) -> Iterator[Entry]:
        with spool() as index:
            index.writelines(csv_chunks([COLUMNS], marked=True))
            for each in attempts:
                work = each.work
                folder = self._students[work.enrolment.pk] + self._assignments[work.assignment.pk]
                folder += f"/{work.number:02}" if self._by_attempt else ""
                moment = work.attempt.submitted_at.astimezone(self._zone)
                files = yield from self._files(each, folder, moment)
                index.writelines(csv_chunks([self._row(each, folder, moment, files)], marked=False))
            yield Entry(INDEX_NAME, timezone.localtime(timezone=self._zone), blocks_of(index))

    def _files(
        self, attempt: Gathered, folder: str, moment: datetime
    ) -> Generator[Entry, None, list[str]]:
        """Returns what the index says of them. Code that several tasks share is there once."""
        handed, told = attempt.handed, []
        names = Names(ANSWERS_NAME) if handed.answers else Names()
        places: dict[object, str] = {}
        for file in handed.files:
            content = next(attempt.contents)
            same = file.part or (file.name, hashlib.sha256(content).digest())
            if same not in places:
                if file.part:
                    within = names.folder(self._part(file.part), str(file.part))
                    places[same] = f"{within}/{Names().file(file.name, '')}"
                else:
                    places[same] = names.file(file.name, file.task)
                yield Entry(f"{folder}/{places[same]}", moment, [content])
            told.append(f"{file.task}: {places[same]}" if file.task else places[same])
        if handed.answers:
            answers = {self._part(part): typed for part, typed in handed.answers.items()}
            text = json.dumps(answers, ensure_ascii=False, indent=2)
            yield Entry(f"{folder}/{ANSWERS_NAME}", moment, [text.encode()])
            told.append(ANSWERS_NAME)
        return told

    def _part(self, pk: int) -> str:
        # A part may be added, and handed in, while the zip is on its way.
        return self._parts.get(pk, str(pk))

    def _row(
        self, gathered: Gathered, folder: str, moment: datetime, files: list[str]
    ) -> list[Value]:
        work = gathered.work
        student, attempt, grade = work.enrolment, work.attempt, work.grade
        return [
            *(student.user.full_name, student.user.email, student.group_names),
            *(self._titles[work.assignment.pk], work.assignment.pk, work.number, attempt.id),
            *(gathered.handed.variant, moment.isoformat(timespec="seconds")),
            "rejected" if attempt.rejected else attempt.state,
            *(grade.raw_score, grade.late_days, grade.penalty, grade.score),
            *("yes" if work.counts else "no", work.standing.score, folder, " | ".join(files)),
        ]


def _student_folders(students: Sequence[Enrolment]) -> dict[int, str]:
    """By enrolment. Namesakes all get their addresses' starts, so that none passes for another."""
    names, bearers = Names(INDEX_NAME), Counter(str(each.user).casefold() for each in students)
    for name, count in bearers.items():
        if count > 1:
            names.folder(name, "")
    return {
        each.pk: names.folder(str(each.user), each.user.email.partition("@")[0])
        for each in students
    }
