"""An own task's life with the real sandbox."""

import pytest

from assignments.courses.models import Course
from assignments.grading.reports import report_for
from assignments.labs.actions import create_lab
from assignments.own_tasks import actions
from assignments.own_tasks.changing import propose_tests
from assignments.own_tasks.publishing import publish_own_task, update_assignments
from assignments.practice.actions import practise
from assignments.regrading.actions import regrade_assignment
from assignments.similarity.actions import start_comparison
from assignments.similarity.reading import found_by
from assignments.similarity.tasks import compare_next
from assignments.uploads.actions import submit
from assignments.uploads.labs import hand_in_lab
from tests.assignments.access.routes import Caller, text_of, url_of
from tests.assignments.access.rules import RULES
from tests.assignments.own_tasks.test_actions import PART, VARIANTS, in_use
from tests.assignments.own_tasks.trials import end_trials
from tests.own_solvers import HALF_STEPS, NEWTON, fields

SECRET = NEWTON.replace("    x = x0\n", "    x = x0\n    print('SOLVERSECRET')\n")


def score_of(submission):
    submission.refresh_from_db()
    return submission.current_run.score


def test_an_edit_and_a_regrade_change_a_score(instructor, student, own_task, published, work):
    submission = submit(student, published, "solution.py", HALF_STEPS.encode())
    work()
    assert (before := score_of(submission)) < 95
    actions.edit_own_task(instructor, own_task, fields(margin=30))
    end_trials()
    update_assignments(instructor, own_task)
    assert score_of(submission) == before
    published.refresh_from_db()
    regrade_assignment(instructor, published)
    work()
    assert score_of(submission) == 100


@pytest.mark.slow
def test_an_imported_task_is_tried_again(outsider, own_task, work):
    course = Course.objects.get(enrolments__user=outsider)
    _name, content = actions.exported(own_task)
    lying = content.replace(b"return x", b"return x0").replace(b"Second", b"Third")
    made = [actions.import_own_task(outsider, course, each) for each in (content, lying)]
    assert [each.latest.status for each in made] == ["waiting"] * 2
    work()
    for each in made:
        each.refresh_from_db()
    assert [each.latest.status for each in made] == ["passed", "refused"]
    assert [each.score for each in made[0].latest.outcome.rows[0].scores] == [100] * 3
    pages = [text_of(Caller(outsider).send("get", each.get_absolute_url())) for each in made]
    assert ["Case public-1" in each for each in pages] == [False, True]
    assert actions.exported(made[0])[1] == content


@pytest.mark.slow
def test_a_lab_grades_it_on_the_students_variant(instructor, course, student, own_task, work):
    lab = create_lab(instructor, course, "Lab", variants=VARIANTS, parts=[PART]).lab
    task = lab.assignment.task_parts.get()
    work()
    upload = hand_in_lab(student, lab, source=NEWTON)
    work()
    report = report_for(student, upload.submissions.get().current_run)
    assert (report.score, report.cases[2].name) == (100, "variant-1")
    for route, pk in (("lab", lab.pk), ("lab-upload", upload.pk), ("lab-starter", lab.pk)):
        assert "descen" in text_of(Caller(student).send("get", url_of(route, [pk])))
    propose_tests(instructor, task, {"limits": {"calls": 10}})
    work()
    assert "calls" in str(task.tryouts.first().outcome.refusal)
    assert in_use(task).limits.calls is None


@pytest.mark.slow
def test_every_page_works_and_shows_a_student_nothing_of_the_solver(
    instructor, course, student, other_student, work
):
    hidden = {"formula": "x1^2 + 7.31942*x2^2", "start": [1, 2], "hidden": True}
    own_task = actions.create_own_task(instructor, course, fields(SECRET, formulas=[hidden]))
    end_trials()
    published = publish_own_task(instructor, own_task)
    submission = submit(student, published, "solution.py", HALF_STEPS.encode())
    submit(other_student, published, "copy.py", HALF_STEPS.encode())
    practice = practise(student, published, source=HALF_STEPS)
    work()
    comparison = start_comparison(instructor, published)
    compare_next()
    comparison.refresh_from_db()
    assert found_by(comparison).result.compared == 2
    values = {
        **{"course": course.pk, "assignment": published.pk, "submission": submission.pk},
        **{"practice": practice.pk, "current_run": submission.current_run_id},
        **{"case": "public-1", "plot": "path", "comparison": comparison.pk},
        **{"own-task": own_task.pk, "trial": own_task.current_id, "student": student.pk},
    }
    seen, callers = {}, [Caller(student), Caller(instructor)]
    for route, (subjects, calls) in RULES.items():
        if "get" in calls and subjects and set(subjects) <= set(values):
            url = url_of(route, [values[name] for name in subjects])
            theirs, staffs = (each.send("get", url) for each in callers)
            is_absent = "extension" in route or "-lti" in route
            assert min(theirs.status_code, staffs.status_code) < 400 or is_absent, url
            seen[route] = text_of(theirs)
    assert [route for route, text in seen.items() if "SECRET" in text or "7.31942" in text] == []
    for route in ("assignment", "submission", "api:assignment-statement", "api:submission-text"):
        assert "no mark for the method" in seen[route], route
    assert "def descend(grad, hess, x0, eps):" in seen["starter"]
    assert "def descend(grad, hess, x0, eps):" in seen["assignment"]
    assert "slow-convergence" in seen["practice"]
    assert "<svg" in seen["submission-plot"]
