import json
import logging
import math
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.http import HttpResponse
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from assignments.grading import runs
from assignments.grading.models import GradingRun, PracticeRun
from assignments.grading.presence import beat
from assignments.logs import about_submission
from assignments.practice.actions import practise
from assignments.uploads.actions import submit
from grader.operations import figures
from grader.operations.logs import JsonFormatter, PlainFormatter, name_submission


@pytest.fixture
def scrape(db, client, settings):
    settings.OPTGRADE_METRICS_TOKEN = "sample-token"

    def scrape():
        text = client.get("/metrics", headers={"Authorization": "Bearer sample-token"}).text
        return {
            " ".join(
                [each.name.removeprefix("optgrade_"), *sorted(each.labels.values())]
            ): each.value
            for family in text_string_to_metric_families(text)
            for each in family.samples
        }

    return scrape


def test_a_stopped_broker_is_reported_and_leaves_the_site_ready(db, client, settings, broker):
    settings.CELERY_BROKER_URL, server = broker
    beat("sample", "local", 1)
    all_up = {"status": "ok", "database": "up", "broker": "up", "grading": "up"}
    assert client.get("/readyz").json() == all_up
    server.shutdown()
    response = client.get("/readyz")
    assert (response.status_code, response.json()["broker"]) == (200, "down")


def test_with_no_database_the_process_lives_but_is_not_ready(client, scrape):
    def refuse(*_):
        raise OperationalError("sample cause")

    with connection.execute_wrapper(refuse):
        assert client.get("/healthz").status_code == 200
        response = client.get("/readyz")
        assert scrape() == {"database_up": 0, "broker_up": 0}
    assert response.status_code == 503
    assert "sample cause" not in response.text


@pytest.mark.parametrize(
    ("token", "header", "status"),
    [("", "Bearer ", 404), ("a", "", 401), ("a", "Bearer é", 401), ("a", "Basic a", 401)],
)
def test_metrics_are_not_public(client, settings, token, header, status):
    settings.OPTGRADE_METRICS_TOKEN = token
    assert client.get("/metrics", headers={"Authorization": header}).status_code == status


def test_metrics_say_what_the_database_holds(scrape, student, assignment, finish):
    done, broken, running, waiting = (submit(student, assignment, "a.py", b"1") for _ in range(4))
    GradingRun.objects.update(created_at=timezone.now() - timedelta(seconds=1000))
    finish(done)
    GradingRun.objects.filter(submission=broken).update(state="failed")
    runs.claim(running.current_run_id)
    GradingRun.objects.filter(submission=waiting).update(faults=1)
    for _ in range(2):
        GradingRun.objects.create(submission=done, seed=1, background=True)
    beat("able", "docker", 3)
    beat("unable", "", 2)

    seen = scrape()
    expected = {
        "database_up": 1,
        "queue_depth uploads": 1,
        "queue_depth regrades": 2,
        "runs waiting": 3,
        "runs running": 1,
        "runs done": 1,
        "runs failed": 1,
        "ungraded_submissions": 1,
        "retried_runs": 1,
        "workers": 2,
        "worker_slots": 3,
    }
    assert {name: seen[name] for name in expected} == expected
    assert seen["queue_oldest_wait_seconds regrades"] < 1000
    assert seen["queue_oldest_wait_seconds uploads"] >= 1000
    assert seen["recent_grading_seconds 0.5 uploads"] < 1000
    assert seen["recent_wait_seconds 0.5 uploads"] >= 1000
    assert math.isnan(seen["recent_wait_seconds 0.5 regrades"])


def test_practice_is_a_queue_of_its_own(scrape, student, assignment, make_report):
    for _ in range(3):
        practise(student, assignment, source="x = 1")
    PracticeRun.objects.update(created_at=timezone.now() - timedelta(seconds=1000))
    runs.finish(runs.claim_next(), make_report())
    seen = scrape()
    assert (seen["queue_depth practice"], seen["queue_depth uploads"]) == (2, 0)
    assert seen["runs done"] == 0
    assert seen["queue_oldest_wait_seconds practice"] >= 1000
    assert seen["recent_wait_seconds 0.5 practice"] >= 1000


def test_the_queue_is_measured_without_reading_finished_runs(db):
    plans = []

    def explain(execute, sql, values, *rest):
        if connection.vendor == "sqlite":
            execute(f"EXPLAIN QUERY PLAN {sql}", values, *rest)
        else:
            execute("SET LOCAL enable_seqscan = off", None, *rest)
            execute(f"EXPLAIN {sql}", values, *rest)
        plans.append(str(rest[-1]["cursor"].fetchall()))
        return execute(sql, values, *rest)

    with connection.execute_wrapper(explain):
        figures.queues()
        figures.retried_runs()
    assert ["runs_by_state" in plan for plan in plans] == [True, True], plans


def record(message):
    return logging.makeLogRecord({"name": "sample", "levelname": "ERROR", "msg": message})


def test_lines_carry_the_id_inside_the_block_alone():
    with about_submission(7):
        assert PlainFormatter().format(record("hi")).endswith(" ERROR sample submission=7: hi")
        assert json.loads(JsonFormatter().format(record("hi")))["submission"] == 7
    assert "submission" not in JsonFormatter().format(record("hi"))


def test_quoted_text_cannot_pass_for_a_record():
    quoted = record("a\n2030 ERROR forged\r\x1b[2J")
    assert PlainFormatter().format(quoted).endswith("a\n    2030 ERROR forged\\r\\x1b[2J")
    assert JsonFormatter().format(quoted).isprintable()


@pytest.mark.parametrize(
    ("path", "expected"),
    [("/submissions/5/file/", 5), ("/api/v1/submissions/6/", 6), ("/courses/7/submissions/", None)],
)
def test_a_request_about_a_submission_logs_its_id(rf, settings, path, expected):
    assert "grader.operations.logs.name_submission" in settings.MIDDLEWARE
    view = name_submission(lambda _: HttpResponse(JsonFormatter().format(record("hi"))))
    assert json.loads(view(rf.get(path)).content).get("submission") == expected
