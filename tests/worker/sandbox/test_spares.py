"""A container that was started ahead serves one program, and none outlives its keeper."""

import tempfile
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Invocation
from worker.sandbox import SandboxError
from worker.sandbox.docker import engine, spares
from worker.sandbox.docker.container import Container
from worker.sandbox.docker.sandbox import OVERHEAD_MB

PROGRAM = Program({"main.py": "def answer():\n    return 42.0\n"}, "main.py")
LIMITS = Limits()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Watched:
    """The real sandbox, with a record of the containers that it started."""

    def __init__(self, sandbox):
        self.sandbox, self.started = sandbox, []

    def start_guest(self, limits):
        self.started.append(container := self.sandbox.start_guest(limits))
        return container


@pytest.fixture
def api(docker_sandbox):
    with engine.connect() as client:
        yield client


@pytest.fixture
def watched(docker_sandbox):
    return Watched(docker_sandbox)


@pytest.fixture
def pool(api, watched, monkeypatch):
    monkeypatch.setattr(spares, "CLOSE_SECONDS", 60)
    with closing(spares.SpareContainers(watched)) as pool:
        wait_until(lambda: pool._spare)
        yield pool
    assert not any(exists(api, container) for container in watched.started)
    assert not any(Path(tempfile.gettempdir(), each._name).exists() for each in watched.started)


def exists(api, container):
    return bool(api.containers(all=True, filters={"id": container.id}))


def serve(pool, limits=LIMITS):
    """The container that ran the program."""
    with pool.open(PROGRAM, limits) as runner:
        assert runner.run(Invocation("answer", (), limits), None).value == 42
        return runner._link[0]._container


def test_each_program_gets_its_own_container_which_is_then_removed(api, watched, pool):
    used = [serve(pool) for _ in range(3)]
    assert used[0] is watched.started[0]
    assert len({container.id for container in used}) == 3
    wait_until(lambda: pool._spare and not any(exists(api, container) for container in used))
    assert len(watched.started) == 4


@pytest.mark.parametrize("noticed", [True, False])
def test_a_dead_spare_is_no_fault(api, watched, pool, monkeypatch, noticed):
    monkeypatch.setattr(Container, "has_ended", lambda _: noticed)
    api.kill(watched.started[0].id)
    wait_until(watched.started[0]._attachment.ended.is_set)
    assert serve(pool) is not watched.started[0]


@pytest.mark.slow
def test_a_dead_spare_is_replaced_unasked(api, watched, pool):
    api.kill(watched.started[0].id)
    wait_until(lambda: len(watched.started) == 2 and not exists(api, watched.started[0]))


def test_a_spare_of_another_size_is_not_used(api, pool):
    limits = Limits(memory_mb=64)
    with pool.open(PROGRAM, limits) as runner:
        details = api.inspect_container(runner._link[0]._container.id)
    assert details["HostConfig"]["Memory"] == (64 + OVERHEAD_MB) * 2**20


def test_removals_do_not_pile_up(api, pool, monkeypatch):
    monkeypatch.setattr(spares, "MAX_UNREMOVED", 1)
    monkeypatch.setattr(pool, "_pause", lambda _: None)
    pool._remove_at = time.monotonic() + 600
    assert [exists(api, serve(pool)) for _ in range(2)] == [True, False]


def test_with_no_engine_the_error_reaches_the_caller():
    tried = threading.Event()

    class Broken:
        def start_guest(self, limits):
            tried.set()
            raise SandboxError("engine gone")

    with closing(spares.SpareContainers(Broken())) as pool:
        assert tried.wait(60)
        with pytest.raises(SandboxError, match="engine gone"):
            serve(pool)
