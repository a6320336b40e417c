from datetime import datetime, timedelta

import pytest

from assignments.courses.models import Course
from assignments.deadlines.terms import terms_of
from assignments.grading.models import GradingRun
from assignments.publishing.models import Assignment
from assignments.scores.reading import course_scores, standing_of

at = datetime.fromisoformat
DUE = at("2025-05-01T12:00Z")


@pytest.mark.parametrize(
    ("due", "moment", "days"),
    [
        ("2025-05-01T12:00+03", "2025-05-01T12:00+03", 0),
        ("2025-05-01T12:00+03", "2025-05-01T12:00:01+03", 1),
        ("2025-05-01T12:00+03", "2025-05-02T12:00+03", 1),
        ("2025-05-01T12:00+03", "2026-05-01T12:00:01+03", 366),
        # 03:30 is skipped on 30 March, and comes twice on 26 October.
        ("2025-03-29T03:30+02", "2025-03-30T04:30+03", 1),
        ("2025-03-29T03:30+02", "2025-03-30T04:31+03", 2),
        ("2025-10-25T03:30+03", "2025-10-26T03:30+02", 1),
        ("2025-10-25T03:30+03", "2025-10-26T03:31+02", 2),
        ("2025-10-26T03:30+03", "2025-10-26T03:10+02", 1),
    ],
)
def test_a_day_ends_when_the_clock_next_shows_the_deadline(due, moment, days):
    assignment = Assignment(course=Course(time_zone="Europe/Kyiv"), due_at=at(due))
    assert terms_of(assignment).late_days(at(moment)) == days


@pytest.mark.parametrize(
    ("due", "moment", "score", "days"),
    [
        ("2025-03-29T18:00+02", "2025-03-30T18:00+03", 72, 1),
        ("2025-03-29T18:00+02", "2025-03-30T18:30+03", 64, 2),  # 23.5 hours
        ("2025-10-25T18:00+03", "2025-10-26T17:30+02", 72, 1),  # 24.5 hours
        ("2025-10-25T18:00+03", "2025-10-26T18:01+02", 64, 2),
    ],
)
def test_all_agree_across_clock_changes(rules, attempt, everywhere, due, moment, score, days):
    rules(due_at=at(due))
    attempt(80, at(moment))
    everywhere(score, days)


def test_moving_the_deadline_needs_no_regrade(rules, attempt, everywhere):
    attempt(80, DUE)
    for days, score in [(9, 56), (1, 72), (0, 80)]:
        rules(due_at=DUE - timedelta(days=days))
        everywhere(score, days)
    assert GradingRun.objects.count() == 1


def test_best_is_judged_after_the_penalty(rules, attempt, assignment, student):
    rules(due_at=DUE)
    on_time, late = attempt(85, DUE), attempt(100, DUE + timedelta(days=2), b"x = 2\n")
    best = standing_of(assignment, student)
    assert (best.score, best.counted_submission_id) == (85, on_time.pk)
    rules(counted="last")
    last = standing_of(assignment, student)
    assert (last.score, last.raw_score, last.counted_submission_id) == (80, 100, late.pk)


def test_a_subset_is_read_in_a_few_queries(
    attempt, instructor, course, student, other_student, django_assert_num_queries
):
    attempt(70)
    with django_assert_num_queries(5):
        table = course_scores(instructor, course, [other_student, student])
    assert [row.standings[0].score for row in table.rows] == [None, 70]
    assert [row.student for row in course_scores(instructor, course, [student]).rows] == [student]
