"""A contest's ranking as one person may see it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.contests.actions import rules_of
from assignments.contests.finalists import final_seeds, is_reopened, live_final
from assignments.contests.models import Final, Finalist
from assignments.courses.permissions import can_review
from assignments.grading.models import ContestScore
from assignments.grading.seeds import contest_seed
from assignments.leaderboard.finals import final_due_at, students_in
from assignments.leaderboard.pseudonyms import namer
from assignments.long_lists import among
from assignments.publishing.models import Assignment
from assignments.scores.reading import counted_entries
from assignments.submissions.models import Submission
from assignments.titles import task_title
from reference.contests.rules import Contest
from worker.contests.heats import baseline_results
from worker.report import BaselineResult, ContestResult, Profile

LEADERS = 3


class Stage(StrEnum):
    VISIBLE = "visible"
    FINAL = "final"


@dataclass(frozen=True)
class Row:
    name: str
    """An entrant's pseudonym, or a baseline's title."""
    digits: float
    rank: int | None = None
    """Equal digits share one. A baseline has none."""
    tied: bool = False
    score: float | None = None
    """Before any late penalty or override."""
    own: bool = False
    baseline: str | None = None
    marks: float | None = None
    student_id: int | None = None
    """For staff alone."""
    student: User | None = None
    submission_id: int | None = None
    """For staff, and in one's own row."""


class Curve(NamedTuple):
    row: Row
    profiles: tuple[Profile, ...]


@dataclass(frozen=True)
class Board:
    rules: Contest
    stage: Stage
    final: Final | None
    final_due_at: datetime | None
    """Until there is a final."""
    rows: list[Row]
    curves: list[Curve]
    """Of the leaders, the viewer and the baselines."""
    waiting: int
    """Entrants who have no result in the final yet."""
    outdated: int
    """Entrants who are left out, because they were graded under other rules."""
    redrawn: int = 0
    """Ranked entrants who rejoined the final with a newer upload, on problems of their own."""

    @property
    def provisional(self) -> bool:
        return self.stage is Stage.VISIBLE or bool(self.waiting or self.outdated)

    @property
    def own(self) -> Row | None:
        return next((row for row in self.rows if row.own), None)

    @property
    def entrants(self) -> int:
        return sum(row.baseline is None for row in self.rows)


class _Entry(NamedTuple):
    student: int
    submission: int
    run: int
    seed: int
    version: int
    score: float
    digits: float | None
    """None for a file that could not be loaded."""


def board_for(viewer: User, contest: Assignment, stage: Stage | None = None) -> Board:
    """By default the final ranking, once there is one. The viewer can see the contest."""
    final = live_final(contest)
    final = None if final and is_reopened(contest, final) else final
    stage = stage or (Stage.FINAL if final else Stage.VISIBLE)
    if stage is Stage.FINAL and final is None:
        raise ValidationError({"stage": _("The final of this contest has not been held.")})
    fresh = final.seed if final and stage is Stage.FINAL else None
    rules, entries = rules_of(contest.current_version), _entries(contest, stage)
    drawn = {} if fresh is None else final_seeds(contest)
    reached = [x for x in entries if fresh is None or drawn.get(x.submission) == x.seed]
    alike = {x.pk for x in contest.versions.all() if rules_of(x).ranks_like(rules)}
    ranked = [each for each in reached if each.version in alike]
    entrants = _ranked(viewer, contest, ranked)
    shown = [pair for at, pair in enumerate(entrants) if at < LEADERS or pair[0].own]
    common = [each for each in ranked if fresh in (None, each.seed)]
    current = [each.run for each in common if each.version == contest.current_version_id][:1]
    stored = ContestScore.objects.filter(run__in=[*current, *(run for _row, run in shown)])
    results = {x.pk: ContestResult.model_validate_json(x.result_json) for x in stored}
    if current and current[0] in results:
        baselines: Sequence[BaselineResult] = results[current[0]].baselines
    else:
        baselines = baseline_results(rules, contest_seed(contest) if fresh is None else fresh)
    rivals = [Curve(_baseline_row(each), each.profiles) for each in baselines]
    rows = [*(row for row, _run in entrants), *(each.row for each in rivals)]
    return Board(
        rules=rules,
        stage=stage,
        final=final,
        final_due_at=None if final else final_due_at(contest),
        rows=sorted(rows, key=lambda row: (-row.digits, _is_below_its_equals(row, rules))),
        curves=[
            *(Curve(row, results[run].profiles) for row, run in shown if run in results),
            *rivals,
        ],
        waiting=len(entries) - len(reached),
        outdated=len(reached) - len(ranked),
        redrawn=len(ranked) - len(common),
    )


def with_students(rows: Sequence[Row]) -> list[Row]:
    """For the rows of one page."""
    people = User.objects.in_bulk([row.student_id for row in rows if row.student_id])
    return [replace(row, student=people.get(row.student_id or 0)) for row in rows]


def _entries(contest: Assignment, stage: Stage) -> list[_Entry]:
    """The uploads that are in the final, and everybody else's counted one if it loads."""

    def of_run(run: str) -> list[str]:
        names = ("id", "seed", "version", "score", "contest_score__digits")
        return [f"{run}__{name}" for name in names]

    students = students_in(contest).values_list("user", flat=True)
    finalists = Finalist.objects.filter(final__assignment=contest, student__in=students).order_by()
    run = "visible_run" if stage is Stage.VISIBLE else "submission__current_run"
    entered = finalists.values_list("student", "submission", *of_run(run))
    others = counted_entries(contest, students.exclude(user__in=finalists.values("student")))
    counted = Submission.objects.filter(
        among("pk", others), current_run__contest_score__isnull=False
    )
    rest = counted.order_by().values_list("author", "pk", *of_run("current_run"))
    return [_Entry(*row) for row in (*entered, *rest)]


def _ranked(viewer: User, contest: Assignment, entries: list[_Entry]) -> list[tuple[Row, int]]:
    """With their runs. Equals are in the order of their pseudonyms, which tells nothing."""
    name, is_staff = namer(contest), can_review(viewer, contest.course)
    named = sorted((-(each.digits or 0.0), name(each.student), each) for each in entries)
    first: dict[float, int] = {}
    last: dict[float, int] = {}
    for place, (behind, _name, _entry) in enumerate(named, start=1):
        first.setdefault(behind, place)
        last[behind] = place

    def row(behind: float, pseudonym: str, entry: _Entry) -> Row:
        own = entry.student == viewer.pk
        return Row(
            pseudonym,
            abs(behind),
            rank=first[behind],
            tied=first[behind] != last[behind],
            score=entry.score,
            own=own,
            student_id=entry.student if is_staff else None,
            submission_id=entry.submission if is_staff or own else None,
        )

    return [(row(*each), each[2].run) for each in named]


def _baseline_row(result: BaselineResult) -> Row:
    return Row(task_title(result.task), result.digits, baseline=result.task, marks=result.marks)


def _is_below_its_equals(row: Row, rules: Contest) -> bool:
    """An entrant stands above exactly the baselines that they have beaten."""
    return (row.baseline is None) != (row.digits == rules.digits)
