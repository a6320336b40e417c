import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from rest_framework.test import APIClient

from assignments.accounts.tokens import issue_token
from assignments.deadlines.actions import override_score
from assignments.deadlines.models import Override
from assignments.grading import runs, tasks
from assignments.grading.models import GradingRun
from assignments.publishing.models import AssignmentVersion
from assignments.regrading import actions
from assignments.scores.reading import own_standings
from assignments.uploads.actions import submit


@pytest.fixture
def graded(submission, finish):
    return finish(submission, 60)


@pytest.fixture
def complete(make_report):
    def complete(regrade, score):
        for run in regrade.runs.all():
            assert runs.finish(runs.claim(run.pk), make_report(score))

    return complete


def score(submission):
    submission.refresh_from_db()
    return submission.current_run.score


def test_regrade_keeps_the_seed_takes_the_new_version_and_can_be_undone(
    instructor, assignment, graded, complete
):
    assignment.current_version = AssignmentVersion.objects.create(
        assignment=assignment, number=1, customisation_json="{}", created_by=instructor
    )
    assignment.save()
    regrade = actions.regrade_assignment(instructor, assignment)
    run = regrade.runs.get()
    assert (run.seed, run.version.number, score(graded)) == (graded.current_run.seed, 1, 60)
    with pytest.raises(ValidationError, match="under way"):
        actions.regrade_submission(instructor, graded)
    complete(regrade, 90)
    assert score(graded) == 90
    assert actions.undo_regrade(instructor, regrade) == 1
    assert (score(graded), graded.runs.count()) == (60, 2)
    with pytest.raises(ValidationError, match="already"):
        actions.undo_regrade(instructor, regrade)


def test_failed_run_neither_replaces_a_grade_nor_can_be_restored(assistant, graded):
    regrade = actions.regrade_submission(assistant, graded)
    runs.fail(runs.claim(regrade.runs.get().pk), "No sandbox")
    with pytest.raises(ValidationError, match="no score"):
        actions.restore_run(assistant, regrade.runs.get())
    assert score(graded) == 60


@pytest.mark.parametrize("whole", [False, True])
def test_late_result_does_not_undo_a_restore(instructor, graded, make_report, whole):
    regrade = actions.regrade_submission(instructor, graded)
    held = runs.claim(regrade.runs.get().pk)
    if whole:
        actions.undo_regrade(instructor, regrade)
    else:
        actions.restore_run(instructor, graded.current_run)
    assert runs.finish(held, make_report(90))
    assert (score(graded), regrade.runs.get().score) == (60, 90)


def test_undo_leaves_later_regrades_and_first_scores(instructor, submission, complete):
    runs.fail(runs.claim(submission.current_run_id), "No sandbox")
    regrades = []
    for points in (70, 80, 90):
        regrades.append(actions.regrade_submission(instructor, submission))
        complete(regrades[-1], points)
    assert (actions.undo_regrade(instructor, regrades[1]), score(submission)) == (0, 90)
    actions.restore_run(instructor, regrades[0].runs.get())
    assert (actions.undo_regrade(instructor, regrades[0]), score(submission)) == (0, 70)


def test_override_outlives_a_regrade(instructor, student, assignment, graded, complete):
    override_score(instructor, assignment, student, 75, "Explained in class.")
    complete(actions.regrade_assignment(instructor, assignment), 10)
    assert (score(graded), Override.objects.count()) == (10, 1)
    assert own_standings(student)[assignment.pk].score == 75


def test_who_may_not(instructor, assistant, student, outsider, assignment, graded):
    regrade = actions.regrade_submission(instructor, graded)
    whole = [(actions.regrade_assignment, assignment), (actions.undo_regrade, regrade)]
    single = [(actions.regrade_submission, graded), (actions.restore_run, graded.current_run)]
    for actor, refused in {assistant: whole, student: whole + single, outsider: single}.items():
        for action, target in refused:
            with pytest.raises(PermissionDenied):
                action(actor, target)


def test_waiting_upload_goes_before_a_regrade(
    instructor, student, assignment, graded, make_report, monkeypatch
):
    order = []
    monkeypatch.setattr(tasks, "_report", lambda run: order.append(run.pk) or make_report())
    again = actions.regrade_assignment(instructor, assignment).runs.get()
    upload = submit(student, assignment, "b.py", b"#")
    tasks.grade_next()
    tasks.grade_next()
    assert order == [upload.current_run_id, again.pk]


def test_pages(client, instructor, assignment, graded, complete):
    client.force_login(instructor)
    first = graded.current_run_id
    page = client.post(reverse("assignment-regrade", args=[assignment.pk]), follow=True)
    assert "Finished: 0 of 1" in page.text
    assert "hx-get" in page.text
    regrade = assignment.regrades.get()
    complete(regrade, 90)
    text = client.get(reverse("regrade", args=[regrade.pk])).text
    assert "+30" in text
    assert f"?run={first}" in text
    assert "hx-get" not in text
    listed = client.get(reverse("assignment-regrade", args=[assignment.pk])).text
    assert "Submissions: 1. Graded on another version: 0." in listed
    page = client.post(reverse("run-restore", args=[first]), follow=True)
    assert "The run was restored." in page.text
    assert score(graded) == 60


def test_api(instructor, student, assignment, graded, complete):
    api, own = (
        APIClient(headers={"Authorization": f"Bearer {issue_token(user)[1]}"})
        for user in (instructor, student)
    )
    assert api.post("/api/v1/regrades/", {}).status_code == 400
    made = api.post("/api/v1/regrades/", {"assignment": assignment.pk}).json()
    assert (made["total"], made["unfinished"], made["version"]) == (1, 1, None)
    complete(assignment.regrades.get(), 90)
    [row] = api.get(f"/api/v1/runs/?regrade={made['id']}").json()["results"]
    assert (row["score_before"], row["score"], row["is_current"]) == (60, 90, True)
    assert own.get(f"/api/v1/runs/{row['id']}/").status_code == 404
    undone = api.post(f"/api/v1/regrades/{made['id']}/undo/").json()
    assert (undone["raised"], bool(undone["undone_at"]), score(graded)) == (1, True, 60)
    assert api.post(f"/api/v1/runs/{row['id']}/restore/").json()["is_current"]
    assert GradingRun.objects.count() == 2
    trail = f"/api/v1/courses/{assignment.course_id}/audit/?kind=regrading"
    told = [event["action"] for event in api.get(trail).json()["results"]]
    assert told == ["regrading.restore", "regrading.undo", "regrading.assignment"]
    assert own.get(trail).status_code == 403
