"""What staff can read of comparisons. For anybody else there are none."""

from collections.abc import Collection
from typing import NamedTuple

from django.db.models import QuerySet

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses
from assignments.publishing.versions import base_task_of
from assignments.similarity.models import Comparison
from assignments.submissions.models import Submission
from reference.examples import subjects
from worker.intake import Upload, read_files
from worker.similarity.result import SHIPPED, Line, Result


class Side(NamedTuple):
    """A student's submission, or one of optgrade's own solutions."""

    submission: Submission | None
    shipped: str
    lines: tuple[Line, ...]

    def __str__(self) -> str:
        return str(self.submission.author) if self.submission else f"optgrade: {self.shipped}"


class SimilarPair(NamedTuple):
    rank: int
    score: float
    a: Side
    b: Side


class Found(NamedTuple):
    result: Result
    pairs: list[SimilarPair]
    unread: list[Submission]


def visible_comparisons(viewer: User) -> QuerySet[Comparison]:
    found = Comparison.objects.filter(assignment__course__in=reviewed_courses(viewer))
    return found.select_related("assignment__course", "requested_by")


def found_by(comparison: Comparison) -> Found | None:
    """None until it is done."""
    if not comparison.result_json:
        return None
    result = Result.model_validate_json(comparison.result_json)
    names = {*result.unread, *(name for pair in result.pairs for name in (pair.a, pair.b))}
    submissions = _submissions([int(name) for name in names if not name.startswith(SHIPPED)])

    def side(name: str, lines: tuple[Line, ...]) -> Side:
        if name.startswith(SHIPPED):
            return Side(None, name.removeprefix(SHIPPED), lines)
        return Side(submissions[int(name)], "", lines)

    pairs = [
        SimilarPair(rank, pair.score, side(pair.a, pair.a_lines), side(pair.b, pair.b_lines))
        for rank, pair in enumerate(result.pairs, start=1)
    ]
    return Found(result, pairs, [submissions[int(name)] for name in result.unread])


def files_of(comparison: Comparison, side: Side) -> dict[str, str]:
    """The files with a match, or else all. Empty for a solution that is no longer shipped."""
    if side.submission is None:
        shipped = subjects(base_task_of(comparison.assignment))
        return {f"{each.name}.py": each.source for each in shipped if each.name == side.shipped}
    sources = read_files(Upload(side.submission.file_name, bytes(side.submission.content)))
    matched = {file for file, _ in side.lines} or sources.files
    return {name: sources.shown(name) for name in sources.files if name in matched}


def _submissions(ids: Collection[int]) -> dict[int, Submission]:
    return Submission.objects.select_related("author").defer("content").in_bulk(ids)
