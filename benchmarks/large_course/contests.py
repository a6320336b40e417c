"""Two contests that the whole class has entered: one after its final, and one under way."""

from datetime import timedelta

from django.db import connection
from django.utils import timezone

from assignments.accounts.models import User
from assignments.contests.actions import create_contest, rules_of
from assignments.contests.models import Finalist
from assignments.courses.models import Course
from assignments.publishing.models import Assignment
from benchmarks.large_course.submissions import grade_again
from worker.contests.heats import baseline_results
from worker.report import ContestResult

RESULTS = """
INSERT INTO assignments_contestscore (run_id, digits, result_json)
SELECT r.id, round((r.score * random() / 10)::numeric, 2), %(result)s
FROM assignments_gradingrun r JOIN assignments_submission s ON s.id = r.submission_id
WHERE s.assignment_id = ANY(%(contests)s) AND r.state = 'done'
"""


def add_contests(instructor: User, course: Course) -> list[Assignment]:
    return [
        create_contest(
            instructor,
            course,
            title=f"Sample contest {number}",
            published_at=timezone.now() - timedelta(days=40),
            due_at=timezone.now() + timedelta(days=days),
            late_penalty_per_day=10,
        ).contest
        for number, days in enumerate((-20, 1), start=1)
    ]


def hold_final(contest: Assignment) -> None:
    final = contest.finals.create(number=1, seed=1, class_ended_at=contest.due_at)
    graded = contest.submissions.filter(current_run__score__isnull=False)
    rows = graded.order_by("current_run__score").values_list("author", "pk", "current_run")
    best = {author: (pk, run) for author, pk, run in rows}
    Finalist.objects.bulk_create(
        Finalist(final=final, student_id=author, submission_id=pk, visible_run_id=run)
        for author, (pk, run) in best.items()
    )
    grade_again([run for _pk, run in best.values()], seed=final.seed)


def add_results(contests: list[Assignment]) -> None:
    """Every entry has the profiles of the first baseline."""
    rules = rules_of(contests[0].current_version)
    baselines = baseline_results(rules, 1)
    result = ContestResult(
        digits=baselines[0].digits,
        profiles=baselines[0].profiles,
        most_digits=rules.digits,
        budget=rules.budget,
        problems=rules.hidden_count,
        baselines=tuple(baselines),
    )
    values = {"result": result.model_dump_json(), "contests": [each.pk for each in contests]}
    with connection.cursor() as cursor:
        cursor.execute(RESULTS, values)
