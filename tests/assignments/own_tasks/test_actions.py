"""Versions, trials and publishing, with no code run."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from assignments.archiving.actions import set_archived
from assignments.copying.actions import copy_course
from assignments.grading import runs
from assignments.labs.actions import create_lab
from assignments.labs.parts import add_part
from assignments.labs.variants import change_variants
from assignments.own_tasks import actions, jobs, tasks
from assignments.own_tasks.changing import finish, propose_tests
from assignments.own_tasks.models import Tryout
from assignments.own_tasks.publishing import publish_own_task, update_assignments
from assignments.publishing.customising import change_tests
from assignments.publishing.lifecycle import make_move
from assignments.publishing.versions import customisation_of
from assignments.resits.actions import add_resit
from assignments.uploads.actions import submit
from tests.assignments.own_tasks.trials import end_trials
from tests.own_solvers import fields
from worker.tryout.outcome import Outcome

VARIANTS = {"functions": [{"formula": "x1^2 + 3*x2^2"}], "start": [1, 1]}
PART = {"kind": "task", "task": "own-descend", "points": 5}


def in_use(assignment):
    assignment.refresh_from_db()
    return customisation_of(assignment.current_version)


def test_only_the_definition_that_has_passed_is_published(instructor, own_task):
    actions.edit_own_task(instructor, own_task, fields(eps=1e-6))
    with pytest.raises(ValidationError, match="Waiting for its trial"):
        publish_own_task(instructor, own_task)
    end_trials("It lies.")
    with pytest.raises(ValidationError, match="Refused"):
        publish_own_task(instructor, own_task)
    actions.try_again(instructor, own_task)
    end_trials()
    draft = publish_own_task(instructor, own_task, published_at=None)
    make_move(instructor, draft, "publish")
    assert (draft.title, draft.state, in_use(draft).own_task.eps) == (own_task.title, "open", 1e-6)
    with pytest.raises(ValidationError, match="already published"):
        publish_own_task(instructor, own_task)


def test_a_double_click_makes_one_task_and_one_version(instructor, course, own_task):
    with pytest.raises(ValidationError, match="already has an own task"):
        actions.create_own_task(instructor, course, fields())
    for _ in range(2):
        edited = actions.edit_own_task(instructor, own_task, fields(margin=5))
    assert (edited.latest.number, edited.tryouts.count()) == (2, 2)
    assert (
        actions.create_own_task(instructor, course, fields(title="Other")).slug == "own-descend-2"
    )


def test_a_trial_of_a_replaced_definition_passes_nothing(instructor, course):
    own_task = actions.create_own_task(instructor, course, fields())
    running = jobs.claim_next()
    actions.edit_own_task(instructor, own_task, fields("pass"))
    finish(running, Outcome(done=1, total=1))
    assert not Tryout.objects.filter(passed=True).exists()


def test_a_new_version_reaches_the_chosen_assignments(instructor, student, own_task, published):
    resit = add_resit(instructor, published, statements={"en": "Once more"})
    submit(student, published, "solution.py", b"x = 1")
    actions.edit_own_task(instructor, own_task, fields(title="Renamed", function="newton"))
    end_trials()
    assert in_use(published).own_task.function == "descend"
    updated = update_assignments(instructor, own_task, [published.pk])
    assert [in_use(each).own_task.function for each in (published, resit)] == ["newton", "descend"]
    assert (published.title, published.current_version.number) == ("Renamed", 2)
    assert "a regrade would fail them" in updated.warnings[1]
    with pytest.raises(ValidationError, match="uses this task"):
        actions.delete_own_task(instructor, own_task)


def test_changed_tests_are_used_only_once_they_have_passed(instructor, own_task, published):
    for refusal, factor in (("Too fine.", 1), (None, 0.1)):
        change = propose_tests(instructor, published, {"eps_factor": 0.1})
        assert propose_tests(instructor, published, {"eps_factor": 0.1}) == change
        assert in_use(published).eps_factor == 1
        end_trials(refusal)
        assert in_use(published).eps_factor == factor
    actions.edit_own_task(instructor, own_task, fields(margin=5))
    end_trials()
    update_assignments(instructor, own_task)
    assert in_use(published).own_task.margin == 3
    end_trials()
    assert (in_use(published).own_task.margin, in_use(published).eps_factor) == (5, 0.1)


def test_a_solver_cannot_come_in_through_the_tests(instructor, published, assignment):
    for change, target in ((propose_tests, published), (change_tests, assignment)):
        with pytest.raises(ValidationError, match="changed under own-tasks"):
            change(instructor, target, {"own_task": fields("pass")})


def test_a_trial_changes_nothing_in_a_course_that_is_archived(instructor, course, published):
    propose_tests(instructor, published, {"eps_factor": 0.1})
    set_archived(instructor, course, True)
    end_trials()
    assert in_use(published).eps_factor == 1


def test_a_labs_variants_are_used_after_their_trial(instructor, course, own_task):
    lab, warnings = create_lab(instructor, course, "Lab", variants=VARIANTS, parts=[PART])
    task = lab.assignment.task_parts.get()
    assert "graded without them" in warnings[0]
    assert in_use(task).variants is None
    propose_tests(instructor, task, {"eps_factor": 10})
    change_variants(instructor, lab, VARIANTS | {"start": [2, 2]})
    resit = add_resit(instructor, lab.assignment).task_parts.get()
    end_trials()
    assert (in_use(task).variants, in_use(task).eps_factor) == (lab.variants, 10)
    assert in_use(resit).variants == lab.variants
    change_variants(instructor, lab, {"functions": [{"formula": "x^2"}], "interval": [-1, 2]})
    end_trials()
    assert in_use(task).variants == lab.variants


def test_a_lab_takes_no_untried_task_and_no_function_twice(instructor, course, own_task):
    lab = create_lab(instructor, course, "Lab", parts=[PART]).lab
    assert not jobs.is_owed()
    twin = actions.create_own_task(instructor, course, fields(title="Twin"))
    with pytest.raises(ValidationError, match="once it has passed"):
        add_part(instructor, lab, **PART | {"task": twin.slug})
    end_trials()
    with pytest.raises(ValidationError, match="a function named descend"):
        add_part(instructor, lab, **PART | {"task": twin.slug})


def test_a_copy_of_the_course_has_the_task_ready(instructor, course, published):
    create_lab(instructor, course, "Lab", variants=VARIANTS, parts=[PART])
    end_trials()
    copy = copy_course(instructor, course, "Next term", weeks=52).course
    own_task = copy.own_tasks.get()
    assert (own_task.latest.status, jobs.is_owed()) == ("passed", False)
    assert [in_use(each).own_task for each in own_task.assignments()] == [
        in_use(published).own_task
    ] * 2


def test_a_trial_yields_to_uploads_and_outlives_its_worker(instructor, course, submission):
    own_task = actions.create_own_task(instructor, course, fields())
    tasks.try_next()
    assert own_task.tryouts.get().status == "waiting"
    for _ in range(runs.MAX_FAULTS):
        lost = jobs.claim_next()
        assert not jobs.is_owed()
        own_task.tryouts.update(held_until=timezone.now() - timedelta(minutes=1))
        assert jobs.is_owed()
    assert jobs.claim_next() is None
    assert not jobs.store(lost, Outcome(done=1, total=1))
    assert own_task.tryouts.get().status == "failed"


@pytest.mark.django_db(transaction=True)
def test_a_race_makes_one_assignment_of_a_version_that_has_passed(instructor, own_task):
    start = Barrier(3, timeout=30)

    def click(number):
        try:
            start.wait()
            if number:
                return publish_own_task(instructor, own_task).pk
            for _ in range(2):
                actions.try_again(instructor, own_task)
                end_trials()
        except ValidationError:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        made = [*pool.map(click, range(3))]
    made.append(None if any(made) else publish_own_task(instructor, own_task).pk)
    assert [each.pk for each in own_task.assignments()] == [*filter(None, made)]
    assert own_task.assignments().get().versions.count() == 1
