"""Sample courses late in the term, in which every feature has been used by the whole class."""

from collections.abc import Sequence
from datetime import timedelta

from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment, Role
from assignments.deadlines.models import Extension, GroupDeadline, Override
from assignments.publishing.models import Assignment
from assignments.regrading.models import Regrade
from assignments.resits.actions import add_resit
from assignments.totals.bands import ECTS
from assignments.totals.models import Scale
from benchmarks.large_course import contests, labs, records
from benchmarks.large_course.linking import link_to_platform
from benchmarks.large_course.own_work import add_own_work
from benchmarks.large_course.submissions import add_submissions, grade_again, indexed_afterwards
from reference.catalogue import all_tasks

ASSIGNMENTS = 44
DAYS_APART = 2.5
GROUP_SIZE = 30
# Names are sorted and searched in both scripts.
NAMES = ("Sample student {}", "Зразковий студент {}")


def courses_of(sizes: Sequence[int]) -> list[Course]:
    """Fills an empty database with a course for each number of students."""
    call_command("migrate", verbosity=0)
    with indexed_afterwards():
        courses = [_course(students) for students in sizes]
    with connection.cursor() as cursor:
        # As autovacuum would have, in the course of a term.
        cursor.execute("VACUUM ANALYZE")
    return courses


def _course(size: int) -> Course:
    course = Course.objects.create(title=f"Sample course of {size}", time_zone="Europe/Kyiv")
    instructor = User.objects.create(
        email=f"instructor.{course.pk}@example.com", can_create_courses=True, is_administrator=True
    )
    Enrolment.objects.create(course=course, user=instructor, role=Role.INSTRUCTOR)
    students = _students(course, size)
    assignments = _assignments(course)
    Scale.objects.create(course=course, out_of=100, bands=ECTS)
    lab = labs.add_lab(instructor, course, students)
    team_lab = labs.add_team_lab(instructor, course, students)
    held, under_way = contests.add_contests(instructor, course)
    _exceptions([*assignments, lab, team_lab, under_way], students)
    add_resit(instructor, assignments[0], [each.pk for each in students[::10]])
    add_submissions(students, assignments)
    with connection.cursor() as cursor:
        # Else the next steps are planned for empty tables.
        cursor.execute("ANALYZE assignments_submission, assignments_gradingrun")
    last = assignments[-1]
    regrade = Regrade.objects.create(assignment=last, requested_by=instructor)
    grade_again(list(last.submissions.values_list("current_run", flat=True)), regrade)
    contests.hold_final(held)
    contests.add_results([held, under_way])
    add_own_work(instructor, students[0], last, lab)
    records.add_records(instructor, students, last)
    link_to_platform(instructor, course, students)
    return course


def _students(course: Course, size: int) -> list[User]:
    students = User.objects.bulk_create(
        User(email=f"student{n}.{course.pk}@example.com", full_name=NAMES[n % 2].format(n))
        for n in range(size)
    )
    Enrolment.objects.bulk_create(
        Enrolment(course=course, user=student, group=f"Group {n // GROUP_SIZE}", id_number=str(n))
        for n, student in enumerate(students)
    )
    return students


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


def _exceptions(assignments: list[Assignment], students: list[User]) -> None:
    """On each: extensions for 1%, overrides for 0.5%, and later dates for every tenth group."""
    for n, assignment in enumerate(assignments):
        Extension.objects.bulk_create(
            Extension(assignment=assignment, student=student, due_at=timezone.now())
            for student in (students[0], *students[n + 1 :: 100])
        )
        Override.objects.bulk_create(
            Override(assignment=assignment, student=student, score=75, comment="Sample")
            for student in students[n + 2 :: 200]
        )
        GroupDeadline.objects.bulk_create(
            GroupDeadline(assignment=assignment, group=f"Group {group}", days=2)
            for group in range(0, len(students) // GROUP_SIZE, 10)
        )
