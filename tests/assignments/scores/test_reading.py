from assignments.grading import runs
from assignments.publishing.actions import publish_task
from assignments.scores.reading import Standing, assignment_scores, course_scores, own_standings
from assignments.uploads.actions import submit


def test_best_attempt_counts_and_our_faults_do_not(
    instructor, assignment, student, other_student, finish
):
    best, worse, lost, waiting = (submit(student, assignment, "a.py", b"#") for _ in range(4))
    finish(best, 90)
    finish(worse, 40)
    runs.fail(runs.claim(lost.current_run_id), "disk full")
    finish(submit(instructor, assignment, "a.py", b"#"), 100)

    standing = Standing(
        score=90,
        attempts=3,
        pending=1,
        latest_submission_id=waiting.pk,
        counted_submission_id=best.pk,
        raw_score=90,
    )
    assert assignment_scores(instructor, assignment) == [
        (student, standing),
        (other_student, Standing()),
    ]
    assert own_standings(student) == {assignment.pk: standing}


def test_table_takes_the_same_queries_for_any_class(
    instructor, course, assignment, join, finish, django_assert_num_queries
):
    newton = publish_task(instructor, course, "newton")
    for number in range(5):
        finish(submit(join(f"student {number}"), newton, "a.py", b"#"), 10 * number)
    with django_assert_num_queries(6):
        table = course_scores(instructor, course)
    assert table.assignments == [assignment, newton]
    assert [[cell.score for cell in row.standings] for row in table.rows] == [
        [None, 10 * number] for number in range(5)
    ]
