"""Each reason why a host cannot grade is told apart."""

import os
import socket
import tempfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from grader.operations.doctor import proofs
from worker.sandbox import SandboxUnavailable, choose_sandbox
from worker.sandbox.access import socket_denial
from worker.sandbox.obstacles import Cause
from worker.sandbox.watch import Watch

NOBODY = 65534
STRANGERS = 54321


def watched(choose, preference):
    told = []
    watch = Watch(choose, preference, lambda: told.append(getattr(watch.state, "cause", "ready")))
    return watch, told


@pytest.fixture
def engine_socket(monkeypatch):
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, socket.socket(socket.AF_UNIX) as bound:
        os.chmod(folder, 0o755)
        bound.bind(str(path := Path(folder, "engine.sock")))
        monkeypatch.setenv("DOCKER_HOST", f"unix://{path}")
        yield path


@contextmanager
def as_a_stranger_to(path):
    if os.geteuid() != 0:
        pytest.skip("only root can make a socket that is somebody else's")
    os.chown(path, 0, STRANGERS)
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


def test_a_socket_that_nobody_listens_on_is_an_engine_that_is_down(engine_socket):
    watch, told = watched(choose_sandbox, "docker")
    watch.look()
    assert (told, socket_denial()) == ([Cause.ENGINE_DOWN], None)


@pytest.mark.parametrize(
    ("mode", "folder_mode", "cause", "remedy"),
    [
        (0o660, 0o755, f"not in its group, {STRANGERS}", f"usermod -aG {STRANGERS}"),
        (0o600, 0o755, "srw-------", "as its owner"),
        (0o666, 0o700, "a folder above it is closed", "the user who owns the engine"),
    ],
)
def test_a_closed_socket_is_explained(engine_socket, mode, folder_mode, cause, remedy):
    def refuse(*_):
        raise SandboxUnavailable("No engine answers.")

    watch, _ = watched(refuse, "docker")
    watch.look()
    engine_socket.chmod(mode)
    engine_socket.parent.chmod(folder_mode)
    with as_a_stranger_to(engine_socket):
        watch.look()
    assert watch.state.cause is Cause.SOCKET_DENIED
    assert cause in watch.state.detail and remedy in watch.state.advice


@pytest.mark.parametrize(("preference", "status"), [("docker", "failed"), ("auto", "warning")])
def test_the_doctor_puts_down_to_selinux_what_the_mode_allows(
    engine_socket, monkeypatch, local_sandbox, preference, status
):
    connect = socket.socket.connect

    def enforcing(self, address):
        if address == str(engine_socket):
            raise PermissionError(13, "Permission denied")
        connect(self, address)

    monkeypatch.setattr(socket.socket, "connect", enforcing)
    result = next(proofs.check_sandbox(preference, print))
    assert result.status == status
    assert "SELinux is the likely cause" in result.detail and "label=disable" in result.advice


def test_a_failing_build_does_not_pass_for_one_under_way(docker_sandbox, monkeypatch, tmp_path):
    # Another base gives another tag, and the empty folder ends the build before it is looked for.
    monkeypatch.setenv("OPTGRADE_BASE_IMAGE", "optgrade-absent:local")
    monkeypatch.setenv("OPTGRADE_WHEEL_DIR", str(tmp_path))
    watch, told = watched(choose_sandbox, "auto")
    watch.look()
    watch.look()
    assert told == [Cause.BUILDING, Cause.BUILD_FAILED]
    assert "holds no wheels" in watch.state.detail


def test_a_doubt_has_the_sandbox_tried_anew_and_a_password_is_kept_back():
    faults = []

    def choose(*_):
        if faults:
            raise faults.pop()
        return SimpleNamespace(name="local")

    watch, told = watched(choose, "auto")
    watch.look()
    faults.append(RuntimeError("http://me:Qq/@Zz@proxy.example:3128 refused"))
    watch.look()
    assert told == ["ready"]
    watch.look(doubted=True)
    assert watch.state.detail == "RuntimeError: http://***@proxy.example:3128 refused"
    watch.look()
    assert told == ["ready", Cause.UNUSABLE, "ready"]
