import json
import runpy
from contextlib import chdir, contextmanager
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.utils import timezone

from assignments.grading.models import GradingRun
from assignments.grading.presence import beat
from grader.operations.doctor import probes, proofs, services
from worker.running.execution import Ending, Execution

pytestmark = pytest.mark.slow

LIMITS = "cpu-time wall-time memory processes threads output disk files network".split()  # noqa: SIM905


def statuses(results):
    return {each.name: each.status for each in results}


def stand_in(run):
    @contextmanager
    def open_(program, limits):
        yield SimpleNamespace(run=run)

    return SimpleNamespace(name="local", open=open_)


def test_a_host_with_no_stack_is_healthy(optgrade, local_sandbox, tmp_path):
    result = optgrade("doctor", "--json", OPTGRADE_SANDBOX="local")
    report = json.loads(result.stdout)
    assert (result.returncode, report["ok"]) == (0, True), result.stdout
    seen = {each["name"]: each["status"] for each in report["checks"]}
    assert [seen[name] for name in [*LIMITS, "grading"]] == ["ok"] * 10
    assert (seen["database"], seen["broker"]) == ("skipped", "skipped")
    assert not list(tmp_path.glob("data/*.sqlite3"))


def test_docker_holds_every_limit(docker_sandbox):
    assert statuses(proofs.prove_limits(docker_sandbox)) == dict.fromkeys(LIMITS, "ok")


def test_every_proof_fails_where_there_are_no_walls(tmp_path, monkeypatch):
    functions = runpy.run_path(probes.__file__)
    # Forking the large test process is slow.
    monkeypatch.setattr(proofs, "PROCESSES", 3)

    def run(invocation, oracle):
        value = functions[invocation.function](*invocation.arguments)
        return Execution(Ending.RETURNED, float(value) if type(value) is int else value)

    with chdir(tmp_path):
        results = list(proofs.prove_limits(stand_in(run)))
    probes.threading.stack_size(0)
    assert statuses(results) == dict.fromkeys(LIMITS, "failed")
    assert all("Install Docker" in each.advice for each in results)


def test_a_probe_that_crashes_proves_nothing():
    results = proofs.prove_limits(stand_in(lambda *_: Execution(Ending.CRASH)))
    assert statuses(results) == dict.fromkeys(LIMITS, "failed")


def test_each_failure_says_what_to_do(optgrade, tmp_path, no_docker):
    (tmp_path / "junk").write_text("not a database" * 100)
    result = optgrade(
        "doctor",
        "--json",
        **no_docker | {"OPTGRADE_SANDBOX": "docker"},
        DATABASE_URL=f"sqlite:///{tmp_path}/junk",
        REDIS_URL=f"redis+socket://{tmp_path}/absent.sock",
    )
    failures = [each for each in json.loads(result.stdout)["checks"] if each["status"] == "failed"]
    assert result.returncode == 1
    assert [each["name"] for each in failures if each["advice"]] == [
        "broker",
        "database",
        "sandbox",
    ]


@pytest.mark.parametrize(
    ("variable", "value", "said"),
    [
        ("OPTGRADE_LOG_FORMAT", "xml", "plain, json"),
        ("OPTGRADE_DATA_DIR", "file/data", "can write"),
    ],
)
def test_a_bad_setting_is_named(optgrade, tmp_path, variable, value, said):
    (tmp_path / "file").touch()
    result = optgrade("doctor", "--no-sandbox", **{variable: value})
    assert (result.returncode, result.stderr) == (1, "")
    assert variable in result.stdout and said in result.stdout


def test_the_broker_the_workers_and_the_queue(broker, settings, monkeypatch, submission):
    settings.CELERY_BROKER_URL, server = broker
    monkeypatch.setenv("REDIS_URL", settings.CELERY_BROKER_URL)

    def failures():
        return [each.name for each in services.check_services() if each.status != "ok"]

    assert failures() == ["workers"]
    beat("sample", "", 1)
    assert failures() == ["workers"]
    beat("sample", "local", 1)
    assert failures() == []
    server.config_set("maxmemory-policy", "allkeys-lru")
    GradingRun.objects.update(created_at=timezone.now() - timedelta(hours=1))
    assert failures() == ["broker", "queue"]
