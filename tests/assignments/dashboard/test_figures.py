from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from assignments.dashboard import attention
from assignments.dashboard.distribution import distribution_of
from assignments.dashboard.findings import commonest_findings
from assignments.dashboard.headline import Headline, headline_of
from assignments.dashboard.scope import current_assignments
from assignments.dashboard.search import find_students
from assignments.dashboard.submissions import find_submissions
from assignments.deadlines.models import Override
from assignments.grading.models import GradingRun
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("ПРИКЛАД її", [0]),
        ("п'ятий", [0]),
        ("четвертый", [1]),
        ("ab-17", [1]),
        ("@EXAMPLE.com", [0, 1, 2]),
        ("(x)", [2]),
        (".*", []),
        ("[\\", []),
        ("%", []),
    ],
)
def test_search_ignores_case_and_takes_signs_literally(instructor, course, enrolled, search, found):
    people = [
        enrolled("Приклад Її П’ятий"),
        enrolled("Образец Четвёртый", id_number="AB-17"),
        enrolled("Sample (X)"),
    ]
    matches = {each.user for each in find_students(instructor, course, search)}
    assert matches == {people[index] for index in found}


def test_the_histogram_shows_counted_scores(instructor, assignment, enrolled, attempt):
    for score in (0, 9.9, 10, 100):
        attempt(enrolled("Sample"), score)
    attempt(instructor, 50)
    enrolled("Sample idle")
    Override.objects.create(assignment=assignment, student=enrolled("Sample"), score=75)
    late = attempt(enrolled("Sample late"), 100)
    assignment.due_at, assignment.late_penalty_per_day = timezone.now(), 50
    Submission.objects.filter(pk=late.pk).update(submitted_at=timezone.now() + timedelta(hours=1))

    spread = distribution_of(instructor, assignment)
    assert spread.bins == [2, 1, 0, 0, 0, 1, 0, 1, 0, 1]
    assert (spread.students, spread.scored, spread.late, spread.median) == (7, 6, 1, 30)


def test_a_finding_counts_students_who_still_have_it(
    instructor, course, assignment, enrolled, attempt
):
    fixed, twice, both = (enrolled("Sample") for _ in range(3))
    attempt(fixed, 10, "slow")
    attempt(fixed, 100)
    attempt(twice, 10, "slow")
    still = [attempt(twice, 10, "slow"), attempt(both, 10, "too-slow", "slow")]
    submit(twice, assignment, "waiting.py", b"pass\n")
    attempt(instructor, 10, "slow")

    found = commonest_findings(instructor, course, [assignment])
    assert [(each.code, each.students, each.example) for each in found] == [
        ("slow", 2, "About <slow>."),
        ("too-slow", 1, "About <too-slow>."),
    ]
    listed = find_submissions(instructor, course, finding="slow", latest=True)
    assert list(listed) == [still[1].pk, still[0].pk]


@pytest.mark.parametrize("state", ["waiting", "running", "failed"])
def test_an_ungraded_upload_supersedes_nothing(
    instructor, course, assignment, student, attempt, state
):
    first, last = attempt(student, 10), attempt(student, 20)
    ungraded = submit(student, assignment, "solution.py", b"pass\n")
    ungraded.runs.update(state=state)
    GradingRun.objects.create(submission=last, seed=0, state=state)

    def listed(**filters):
        return list(find_submissions(instructor, course, **filters))

    assert listed(state="done") == [last.pk, first.pk]
    assert listed(state=state) == [ungraded.pk]
    assert listed(latest=True) == [last.pk]
    assert listed(latest=True, state=state) == []


def test_who_is_stuck_or_has_not_started(instructor, course, assignment, enrolled, attempt):
    tries = {"stuck": (10, 59.9, 20), "early": (0, 0), "through": (0, 60, 0), "seen": (0, 0, 0)}
    people = {name: enrolled(name) for name in (*tries, "idle", "excused")}
    for name, scores in tries.items():
        for score in scores:
            attempt(people[name], score, "first", "second")
    for name in ("seen", "excused"):
        Override.objects.create(assignment=assignment, student=people[name], score=0)

    scope = (instructor, course, [assignment])
    [found] = attention.described(list(attention.stuck(*scope)))
    assert (found.student, found.attempts, found.first_finding) == (people["stuck"], 3, "first")
    assert [each.user for each in attention.not_started(*scope)] == [people["idle"]]
    assert not attention.not_started(instructor, course, [])


def test_the_headline_counts_the_students_week(instructor, course, enrolled, attempt):
    busy, away = enrolled("Sample 1"), enrolled("Sample 2")
    for author in (busy, busy, away, instructor):
        attempt(author, 50)
    away.submissions.update(submitted_at=timezone.now() - timedelta(days=8))
    assert headline_of(instructor, course) == Headline(
        students=2, active_students=1, recent_submissions=2, assignments=1, open_assignments=1
    )


def test_current_assignments_are_the_released_ones_due_nearest(instructor, course):
    def due(days, **fields):
        at = None if days is None else timezone.now() + timedelta(days=days)
        return Assignment.objects.create(
            course=course, task_slug=f"t{days}", due_at=at, **fields
        ).pk

    made = [due(days) for days in (None, -30, -9, -2, 1, 5, 12, 19, 40)]
    due(0, published_at=None)
    assert [each.pk for each in current_assignments(instructor, course)] == made[2:8]


@pytest.mark.parametrize(
    "read", [headline_of, current_assignments, find_students, find_submissions]
)
def test_a_student_is_refused(student, course, read):
    with pytest.raises(PermissionDenied):
        read(student, course)


def test_the_latest_are_counted_as_they_are_listed(
    instructor, course, assignment, student, other_student, attempt
):
    attempt(student, 10)
    last = attempt(student, 20)
    attempt(instructor, 30)
    for author in (student, other_student, other_student, instructor):
        submit(author, assignment, "solution.py", b"pass\n")
    found = find_submissions(instructor, course, latest=True)
    assert (len(found), list(found)) == (1, [last.pk])
    assert len(find_submissions(instructor, course, latest=True, author=other_student.pk)) == 0
