"""What a term leaves beside the work: comments, notices, the history and a search for copies."""

from itertools import pairwise

from django.db import connection
from django.utils import timezone

from assignments.accounts.models import User
from assignments.comments.models import Comment, Thread
from assignments.grading.models import RunState
from assignments.publishing.models import Assignment
from assignments.similarity.tasks import STORED_PAIRS
from worker.similarity.result import Pair, Result

NOTICES_EACH = 20
EVENTS_EACH = 10
ACTIONS = ["people.add", "labs.mark", "comments.write", "deadlines.override", "teams.join"]
# The instructor gets as many as there are students. A tenth are unread.
NOTICES = """
INSERT INTO assignments_notice (recipient_id, course_id, assignment_id, kind, for_staff, template,
    "values", page, anchor, created_at, read_at, mail_tries, language)
SELECT recipient, %(course)s, %(assignment)s, 'deadlines.override', false,
    '%%(name)s set your score for “%%(title)s”', '{"name": "Sample instructor"}', '/', '', now(),
    CASE WHEN random() > 0.1 THEN now() END, 0, ''
FROM generate_series(0, %(notices)s) AS n, unnest(%(students)s) AS student,
    LATERAL (SELECT CASE WHEN n = 0 THEN %(instructor)s ELSE student END AS recipient) AS whose
"""
EVENTS = """
INSERT INTO assignments_auditevent (course_id, actor_id, action, template, "values", marks,
    created_at)
SELECT %(course)s, %(instructor)s, (%(actions)s::text[])[1 + n %% %(kinds)s],
    'Removed the override of %%(student)s on %%(assignment)s.',
    '{"student": "student@example.com", "assignment": "Sample"}', '{}', now()
FROM generate_series(1, %(events)s) AS n
"""


def add_records(instructor: User, students: list[User], assignment: Assignment) -> None:
    last = dict(assignment.submissions.order_by("id").values_list("author", "pk"))
    _discuss(instructor, assignment, last)
    _compare(instructor, assignment, sorted(last.values(), reverse=True))
    values = {
        "course": assignment.course_id,
        "assignment": assignment.pk,
        "instructor": instructor.pk,
        "students": [each.pk for each in students],
        "notices": NOTICES_EACH,
        "events": EVENTS_EACH * len(students),
        "actions": ACTIONS,
        "kinds": len(ACTIONS),
    }
    with connection.cursor() as cursor:
        cursor.execute(NOTICES, values)
        cursor.execute(EVENTS, values)


def _discuss(instructor: User, assignment: Assignment, last: dict[int, int]) -> None:
    """Everybody has asked about their last attempt, and been answered."""
    now = timezone.now()
    threads = Thread.objects.bulk_create(
        Thread(assignment=assignment, submission_id=pk, updated_at=now) for pk in last.values()
    )
    Comment.objects.bulk_create(
        Comment(thread=thread, author_id=by, by_staff=by != student, text="Sample", created_at=now)
        for thread, student in zip(threads, last, strict=True)
        for by in (student, instructor.pk)
    )


def _compare(instructor: User, assignment: Assignment, submissions: list[int]) -> None:
    lines = tuple(("solution.py", number) for number in range(1, 16))
    pairs = (
        Pair(a=str(a), b=str(b), score=1 - rank / STORED_PAIRS, a_lines=lines, b_lines=lines)
        for rank, (a, b) in enumerate(pairwise(submissions[: STORED_PAIRS + 1]))
    )
    result = Result(
        compared=len(submissions),
        pairs=tuple(pairs),
        unread={},
        honest_highest=0.3,
        class_median=0.1,
        class_top_percent=0.4,
    )
    assignment.comparisons.create(
        requested_by=instructor,
        submission_ids=submissions,
        state=RunState.DONE,
        result_json=result.model_dump_json(),
        finished_at=timezone.now(),
    )
