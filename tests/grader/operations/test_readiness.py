"""Whether grading goes on, as the doctor, the metrics, the health route and the pages tell it."""

import json
import os
import re
import tempfile
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone

from assignments.accounts.tokens import issue_token
from assignments.grading import obstacles, readiness, runs, tasks
from assignments.grading.models import GradingRun, PracticeRun
from assignments.grading.presence import beat
from assignments.labs.actions import create_lab
from assignments.pages.practice.result import shown_run
from assignments.practice.actions import practise
from assignments.submissions.models import LabUpload, Submission
from assignments.uploads.actions import submit
from assignments.uploads.labs import hand_in_lab
from grader.operations.doctor import services
from tests.graded import example
from tests.processes import Process, until
from tests.stack import OPTGRADE
from worker.sandbox import SandboxUnavailable
from worker.sandbox.access import DEFAULT_HOST
from worker.sandbox.obstacles import Cause, Obstacle

PAUSED = "Grading is paused"
AWKWARD = "Qq#/?@:%[ ;Zz"
HONEST = example("golden-section", "honest_textbook").encode()
GRADE_LINE = (
    r"INFO assignments\.grading\.tasks submission={0}: Run \d+ of submission {0} scored 100"
)


def page(user, url):
    browser = Client()
    browser.force_login(user)
    response = browser.get(url)
    assert response.status_code == 200
    return response.text


def backdate():
    earlier = timezone.now() - timedelta(minutes=1)
    Submission.objects.update(submitted_at=earlier)
    LabUpload.objects.update(submitted_at=earlier)
    PracticeRun.objects.update(created_at=earlier)


@pytest.fixture
def seen(broker, settings, monkeypatch, client, instructor, course):
    """What each of the places says now."""
    settings.CELERY_BROKER_URL, settings.OPTGRADE_METRICS_TOKEN = broker[0], "sample"
    monkeypatch.setenv("REDIS_URL", broker[0])

    def seen():
        metrics = client.get("/metrics", headers={"Authorization": "Bearer sample"}).text
        bearer = {"Authorization": f"Bearer {issue_token(instructor)[1]}"}
        return {
            "health": client.get("/readyz").json()["grading"],
            "slots": float(re.search(r"^optgrade_worker_slots (.*)", metrics, re.M)[1]),
            "ready": re.findall(r'ready{cause="(.*?)",sandbox="(.*?)",.*} (.)', metrics),
            "doctor": next(each for each in services.check_services() if each.name == "workers"),
            "staff": page(instructor, f"/courses/{course.pk}/overview/queue/"),
            "api": client.get(
                f"/api/v1/courses/{course.pk}/dashboard/queue/", headers=bearer
            ).json(),
        }

    return seen


def test_a_build_is_a_failure_only_while_nobody_else_grades(seen):
    assert seen()["health"] == "down"
    obstacles.tell("new", Obstacle(Cause.BUILDING, "docker", "Step <b>2</b>"))
    beat("new", "", 2)
    alone = seen()
    assert (alone["health"], alone["slots"], alone["doctor"].status) == ("paused", 0, "failed")
    assert "Step &lt;b&gt;2" in alone["staff"] and PAUSED in alone["staff"]
    beat("old", "local", 3)
    both = seen()
    assert (both["health"], both["slots"], both["doctor"].status) == ("up", 3, "warning")
    assert both["ready"] == [("building", "docker", "0"), ("", "local", "1")]
    assert PAUSED not in both["staff"] and not both["api"]["paused"]


def test_without_the_broker_only_the_cause_is_lost(seen, broker):
    obstacles.tell("sample", Obstacle(Cause.ENGINE_DOWN, "docker"))
    beat("sample", "", 1)
    broker[1].shutdown()
    now = seen()
    assert (now["health"], now["ready"]) == ("paused", [("unknown", "", "0")])


def test_students_who_wait_are_told_and_shown_no_cause(instructor, course, student, submission):
    parts = [{"kind": "task", "task": "dichotomy", "points": 5}]
    upload = hand_in_lab(
        student, create_lab(instructor, course, "Lab", parts=parts).lab, source="x"
    )
    practise(student, submission.assignment, source="x")

    def told():
        pages = [page(student, each.get_absolute_url()) for each in (submission, upload)]
        return [PAUSED in text for text in (*pages, shown_run(PracticeRun.objects.get())["status"])]

    backdate()
    beat("sample", "", 1)
    assert told() == [True] * 3
    beat("sample", "docker", 1)
    assert told() == [False] * 3


def test_a_run_that_finds_no_sandbox_has_the_worker_look_again(submission, monkeypatch):
    def absent(_):
        raise SandboxUnavailable("A trial container failed.")

    monkeypatch.setattr(readiness, "sandbox_for", absent)
    readiness.take_doubt()
    tasks.grade_claimed(runs.claim(submission.current_run_id))
    assert (readiness.take_doubt(), readiness.take_doubt()) == (True, False)


def site_of(settings):
    """The environment in which another process shares this test's database and broker."""
    name = connection.settings_dict["NAME"]
    server = urlsplit(os.environ.get("OPTGRADE_TEST_DATABASE_URL", ""))
    url = server._replace(path=f"/{name}").geturl() if server.scheme else f"sqlite:///{name}"
    return {"DATABASE_URL": url, "REDIS_URL": settings.CELERY_BROKER_URL}


@contextmanager
def working(folder, **env):
    command = [*OPTGRADE, "worker", "--concurrency=1"]
    worker = Process(command, folder / "worker.log", env | {"OPTGRADE_DATA_DIR": folder}).start()
    try:
        yield worker
    finally:
        worker.stop()


def await_grade(submission):
    until(GradingRun.objects.filter(submission=submission, state="done").exists, "the grade", 90)


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_worker_whose_engine_goes_and_comes_back(
    docker_sandbox, seen, settings, student, assignment, optgrade, tmp_path
):
    engine = os.environ.get("DOCKER_HOST", DEFAULT_HOST).removeprefix("unix://")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        # The worker knows the engine by this link alone, so nobody else loses it.
        (link := Path(folder, "engine.sock")).symlink_to(engine)
        env = site_of(settings) | {"DOCKER_HOST": f"unix://{link}", "OPTGRADE_SANDBOX": "auto"}
        with working(tmp_path, **env, OPTGRADE_LOG_LEVEL="INFO") as worker:
            until(lambda: obstacles.worker_states()[0].can_grade, "the worker", 90)
            link.unlink()
            until(lambda: obstacles.worker_states()[0].obstacle, "the worker to notice", 90)
            down, doctor = seen(), optgrade("doctor", "--json", **env)
            submission = submit(student, assignment, "a.py", HONEST)
            link.symlink_to(engine)
            await_grade(submission)
            until(lambda: obstacles.worker_states()[0].can_grade, "the worker to recover", 90)
            up = seen()

    assert (down["health"], down["slots"]) == ("paused", 0)
    assert down["ready"] == [("engine-down", "docker", "0")]
    assert "The Docker engine does not answer." in down["staff"]
    assert down["api"]["workers"][0]["obstacle"]["cause"] == "engine-down"
    checks = {each["name"]: each for each in json.loads(doctor.stdout)["checks"]}
    assert (checks["workers"]["status"], checks["sandbox"]["status"]) == ("failed", "failed")
    assert "Start Docker" in checks["workers"]["advice"]
    assert (up["health"], up["slots"], up["doctor"].status) == ("up", 1, "ok")
    assert up["ready"] == [("", "docker", "1")]
    assert re.search(GRADE_LINE.format(submission.pk), worker.output()), worker.output()


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_at_warning_a_worker_logs_no_grade_and_no_password(
    local_sandbox, broker, settings, student, assignment, tmp_path
):
    submission = submit(student, assignment, "a.py", HONEST)
    broker[1].config_set("requirepass", AWKWARD)
    settings.CELERY_BROKER_URL = broker[0].replace("://", f"://:{AWKWARD}@")
    env = site_of(settings) | {"OPTGRADE_SANDBOX": "local", "OPTGRADE_LOG_LEVEL": "WARNING"}
    with working(tmp_path, **env) as worker:
        await_grade(submission)
    said = worker.output()
    assert "transport:" in said
    assert [word for word in ("scored", "INFO", "Qq", "Zz") if word in said] == []
