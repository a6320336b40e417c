"""An own task, with or without the sandbox."""

import pytest

from assignments.grading import runs
from assignments.grading.tasks import grade_claimed
from assignments.own_tasks import jobs, tasks
from assignments.own_tasks.actions import create_own_task
from assignments.own_tasks.publishing import publish_own_task
from tests.assignments.own_tasks.trials import end_trials
from tests.own_solvers import fields


@pytest.fixture
def own_task(instructor, course):
    """It has passed."""
    made = create_own_task(instructor, course, fields())
    end_trials()
    made.refresh_from_db()
    return made


@pytest.fixture
def published(instructor, own_task):
    return publish_own_task(instructor, own_task)


@pytest.fixture
def work(settings, local_sandbox):
    """Do all that is queued, as a worker would."""
    settings.OPTGRADE_SANDBOX = "local"

    def work():
        while run := runs.claim_next():
            grade_claimed(run)
        while tryout := jobs.claim_next():
            tasks.advance(tryout)

    return work
