"""A term's submissions and their runs, written in bulk."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

from assignments.accounts.models import User
from assignments.publishing.models import Assignment
from assignments.regrading.models import Regrade
from reference.text import say
from worker.report import Finding, Report

SUBMISSIONS_EACH = 100
ENTRIES_EACH = 5
# The queue just after a deadline, and the runs that faults of ours have cost in a term.
WAITING = 200
FAILING_EVERY = 5000
CODES = [f"mistake-{number}" for number in range(8)]
TABLES = ["assignments_submission", "assignments_gradingrun", "assignments_ltimark"]

# In order of time. Each falls in the 7 days before its deadline or the day after, and the
# students come at random, so that some make many attempts and some none. Each upload to a lab
# has code for all its tasks, and everybody enters the contests. One in twenty never does well.
DRAW = """
CREATE TEMPORARY TABLE drawn AS
SELECT row_number() OVER (ORDER BY at, upload)
        + (SELECT coalesce(max(id), 0) FROM assignments_gradingrun) AS id,
    least(100, round(CASE WHEN (author - %(first)s)::int %% 20 = 3 THEN 50 ELSE 130 END * random()))
        AS score,
    floor(random() * %(kinds)s)::int + 1 AS kind, *
FROM (
    SELECT a.id AS assignment, a.current_version_id AS version,
        %(first)s + floor(random() * %(students)s) AS author,
        a.due_at + (1 - 8 * random()) * interval '1 day' AS at, NULL::bigint AS upload
    FROM generate_series(0, %(submissions)s - 1) AS n
    JOIN assignments_assignment a ON a.id = %(first_assignment)s + n %% %(assignments)s
    UNION ALL
    SELECT a.id, a.current_version_id, u.author_id, u.submitted_at, u.id
    FROM assignments_labupload u JOIN assignments_assignment a ON a.part_of_id = u.assignment_id
    WHERE a.course_id = %(course)s
    UNION ALL
    SELECT a.id, a.current_version_id, %(first)s + n %% %(students)s,
        least(a.due_at, now()) - 7 * random() * interval '1 day', NULL
    FROM generate_series(0, %(entries)s - 1) AS n, assignments_assignment a
    WHERE a.course_id = %(course)s AND a.task_slug LIKE 'contest-%%'
) AS unordered
"""
# The file is as long as a short solution: it lies in the row, so it slows every scan.
SUBMISSIONS = """
INSERT INTO assignments_submission (id, assignment_id, author_id, file_name, content, size,
    request_digest, fingerprint, submitted_at, current_run_id, lab_upload_id)
SELECT id, assignment, author, 'solution.py', repeat('x', 600)::bytea, 600, '', id, at, id, upload
FROM drawn
"""
# The report is short, as a real one is stored outside the row.
RUNS = """
INSERT INTO assignments_gradingrun (id, submission_id, version_id, state, seed, background,
    set_aside, claims, faults, turn, sandbox, score, rejected, report_json, finding_codes, fault,
    created_at)
SELECT id, id, version, state, id, false, false, 1, 0, at, 'docker',
    CASE WHEN state = 'done' THEN score END, false,
    CASE WHEN state = 'done' AND score < 100 THEN (%(reports)s::text[])[kind] ELSE '' END,
    CASE WHEN state = 'done' AND score < 100 THEN (%(codes)s::text[])[kind] ELSE '' END, '', at
FROM drawn, LATERAL (
    SELECT CASE WHEN id > (SELECT max(id) FROM drawn) - %(waiting)s THEN 'waiting'
        WHEN id %% %(failing)s = 0 THEN 'failed' ELSE 'done' END AS state
) AS outcome
"""
# One score in ten changes.
GRADE_AGAIN = """
WITH new AS (
    INSERT INTO assignments_gradingrun (id, submission_id, replaces_id, regrade_id, version_id,
        state, seed, background, set_aside, claims, faults, turn, sandbox, score, rejected,
        report_json, finding_codes, fault, created_at)
    SELECT row_number() OVER (ORDER BY id) + (SELECT max(id) FROM assignments_gradingrun),
        submission_id, id, %(regrade)s, version_id, state, coalesce(%(seed)s, seed), true, false,
        1, 0, now(), sandbox, CASE WHEN id %% 10 = 0 THEN round(score * random()) ELSE score END,
        false, report_json, finding_codes, '', now()
    FROM assignments_gradingrun WHERE id = ANY(%(runs)s) AND state = 'done'
    RETURNING id, submission_id
)
UPDATE assignments_submission s SET current_run_id = new.id FROM new WHERE s.id = new.submission_id
"""


def add_submissions(students: list[User], assignments: list[Assignment]) -> None:
    """To `assignments`, and to their course's labs and contests."""
    kinds = [dict.fromkeys([first, second]) for first in CODES for second in CODES]
    values = {
        "course": assignments[0].course_id,
        "first": students[0].pk,
        "students": len(students),
        "first_assignment": assignments[0].pk,
        "assignments": len(assignments),
        "submissions": SUBMISSIONS_EACH * len(students),
        "entries": ENTRIES_EACH * len(students),
        "waiting": WAITING,
        "failing": FAILING_EVERY,
        "kinds": len(kinds),
        "codes": [f" {' '.join(codes)} " for codes in kinds],
        "reports": [_report(list(codes)) for codes in kinds],
    }
    with connection.cursor() as cursor:
        for statement in (DRAW, SUBMISSIONS, RUNS, "DROP TABLE drawn"):
            cursor.execute(statement, values)


def grade_again(runs: list[int], regrade: Regrade | None = None, seed: int | None = None) -> None:
    """Replace these runs by finished ones: of a regrade, or on a final's seed."""
    with connection.cursor() as cursor:
        cursor.execute(GRADE_AGAIN, {"runs": runs, "regrade": regrade and regrade.pk, "seed": seed})


@contextmanager
def indexed_afterwards() -> Iterator[None]:
    """Building an index or checking a key at once is far quicker than row by row."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT conrelid::regclass, conname, pg_get_constraintdef(oid) FROM pg_constraint"
            " WHERE contype = 'f' AND conrelid = ANY(%s::regclass[])",
            [TABLES],
        )
        keys = cursor.fetchall()
        cursor.execute(
            "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = ANY(%s)"
            " AND indexname NOT IN (SELECT conname FROM pg_constraint)",
            [TABLES],
        )
        indexes = cursor.fetchall()
        for table, name, _ in keys:
            cursor.execute(f'ALTER TABLE {table} DROP CONSTRAINT "{name}"')
        for name, _ in indexes:
            cursor.execute(f'DROP INDEX "{name}"')
        cursor.execute("SELECT setseed(0)")
        yield
        for _, definition in indexes:
            cursor.execute(definition)
        for table, name, definition in keys:
            cursor.execute(f'ALTER TABLE {table} ADD CONSTRAINT "{name}" {definition}')


def _report(codes: list[str]) -> str:
    findings = tuple(Finding(code=code, text=say("Sample.")) for code in codes)
    report = Report(
        task="sample", seed=0, sandbox="", status="graded", score=0, criteria={}, findings=findings
    )
    return report.model_dump_json(exclude_defaults=True, exclude_computed_fields=True)
