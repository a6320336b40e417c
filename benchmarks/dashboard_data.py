"""Sample courses late in the term, with 100 submissions a student and a lab, written in bulk."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment, Role
from assignments.deadlines.models import Extension, Override
from assignments.publishing.models import Assignment
from assignments.totals.bands import ECTS
from assignments.totals.models import Scale
from benchmarks.dashboard_lab import add_lab
from reference.catalogue import all_tasks
from reference.text import say
from worker.report import Finding, Report

ASSIGNMENTS = 44
SUBMISSIONS_EACH = 100
DAYS_APART = 2.5
CODES = [f"mistake-{number}" for number in range(8)]
TABLES = ["assignments_submission", "assignments_gradingrun"]

# In order of time. Each falls in the 7 days before its deadline or the day after, and the
# students come at random, so that some make many attempts and some none. Each upload to the lab
# has code for all its tasks.
DRAW = """
CREATE TEMPORARY TABLE drawn AS
SELECT (SELECT count(*) FROM assignments_submission) + row_number() OVER (ORDER BY at) AS id, *
FROM (
    SELECT a.id AS assignment, %(first)s + floor(random() * %(students)s) AS author,
        a.due_at + (1 - 8 * random()) * interval '1 day' AS at,
        least(100, round(130 * random())) AS score, floor(random() * %(kinds)s)::int + 1 AS kind,
        NULL::bigint AS upload
    FROM generate_series(0, %(submissions)s - 1) AS n
    JOIN assignments_assignment a ON a.id = %(first_assignment)s + n %% %(assignments)s
    UNION ALL
    SELECT a.id, u.author_id, u.submitted_at, least(100, round(130 * random())),
        floor(random() * %(kinds)s)::int + 1, u.id
    FROM assignments_labupload u JOIN assignments_assignment a ON a.part_of_id = u.assignment_id
    WHERE u.assignment_id = %(lab)s
) AS unordered
"""
# The file is as long as a short solution: it lies in the row, so it slows every scan.
SUBMISSIONS = """
INSERT INTO assignments_submission (id, assignment_id, author_id, file_name, content, size,
    request_digest, submitted_at, current_run_id, lab_upload_id)
SELECT id, assignment, author, 'solution.py', repeat('x', 600)::bytea, 600, '', at, id, upload
FROM drawn
"""
# The report is short, as a real one is stored outside the row.
RUNS = """
INSERT INTO assignments_gradingrun (id, submission_id, state, seed, background, set_aside, claims,
    faults, turn, sandbox, score, rejected, report_json, finding_codes, fault, created_at)
SELECT id, id, 'done', id, false, false, 1, 0, at, 'docker', score, false,
    CASE WHEN score < 100 THEN (%(reports)s::text[])[kind] ELSE '' END,
    CASE WHEN score < 100 THEN (%(codes)s::text[])[kind] ELSE '' END, '', at
FROM drawn
"""


def courses_of(sizes: Sequence[int]) -> list[Course]:
    """Fills an empty database with a course for each number of students."""
    call_command("migrate", verbosity=0)
    with _indexed_afterwards():
        courses = [_course(students) for students in sizes]
    with connection.cursor() as cursor:
        # As autovacuum would have, in the course of a term.
        cursor.execute("VACUUM ANALYZE")
    return courses


@contextmanager
def _indexed_afterwards() -> Iterator[None]:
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


def _course(size: int) -> Course:
    course = Course.objects.create(title=f"Sample course of {size}", time_zone="Europe/Kyiv")
    instructor = User.objects.create(email=f"instructor.{course.pk}@example.com")
    Enrolment.objects.create(course=course, user=instructor, role=Role.INSTRUCTOR)
    students = User.objects.bulk_create(
        User(email=f"student{n}.{course.pk}@example.com", full_name=f"Sample student {n}")
        for n in range(size)
    )
    Enrolment.objects.bulk_create(
        Enrolment(course=course, user=student, group=f"Group {n // 30}", id_number=str(n))
        for n, student in enumerate(students)
    )
    assignments = _assignments(course)
    for n, assignment in enumerate(assignments):
        Extension.objects.bulk_create(
            Extension(assignment=assignment, student=student, due_at=timezone.now())
            for student in students[n::100]
        )
        Override.objects.bulk_create(
            Override(assignment=assignment, student=student, score=75, comment="Sample")
            for student in students[n + 1 :: 200]
        )
    Scale.objects.create(course=course, out_of=100, bands=ECTS)
    _submit(students, assignments, add_lab(instructor, course, students))
    return course


def _assignments(course: Course) -> list[Assignment]:
    tasks = all_tasks()[:ASSIGNMENTS]
    last = timezone.now() - timedelta(days=1)
    return Assignment.objects.bulk_create(
        Assignment(
            course=course,
            task_slug=task.slug,
            title=task.title,
            published_at=last - timedelta(days=DAYS_APART * ASSIGNMENTS + 7),
            due_at=last - timedelta(days=DAYS_APART * (len(tasks) - n)),
            late_penalty_per_day=10,
        )
        for n, task in enumerate(tasks, 1)
    )


def _submit(students: list[User], assignments: list[Assignment], lab: Assignment) -> None:
    kinds = [dict.fromkeys([first, second]) for first in CODES for second in CODES]
    values = {
        "first": students[0].pk,
        "students": len(students),
        "first_assignment": assignments[0].pk,
        "assignments": len(assignments),
        "submissions": SUBMISSIONS_EACH * len(students),
        "lab": lab.pk,
        "kinds": len(kinds),
        "codes": [f" {' '.join(codes)} " for codes in kinds],
        "reports": [_report(list(codes)) for codes in kinds],
    }
    with connection.cursor() as cursor:
        for statement in (DRAW, SUBMISSIONS, RUNS, "DROP TABLE drawn"):
            cursor.execute(statement, values)


def _report(codes: list[str]) -> str:
    findings = tuple(Finding(code=code, text=say("Sample.")) for code in codes)
    report = Report(
        task="sample", seed=0, sandbox="", status="graded", score=0, criteria={}, findings=findings
    )
    return report.model_dump_json(exclude_defaults=True, exclude_computed_fields=True)
