"""Engines and Pythons that differ from CI's. The real engine is given each one's habits."""

import os
import subprocess
import sys
from contextlib import closing

import pytest
from docker.errors import APIError

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Invocation
from worker.sandbox.base import SandboxUnavailable
from worker.sandbox.docker import container, limits
from worker.sandbox.docker.client import Client
from worker.sandbox.docker.image import PYTHON
from worker.sandbox.docker.sandbox import DockerSandbox

WALLS = """
import os, sys
def walls():
    print("attach" if "--stdio" in sys.orig_argv else "socket")
    print("NoNewPrivs:\\t1" in open("/proc/self/status").read())
    print(os.access("/var/tmp", os.W_OK))
    return 0.0
"""
VERSION_2 = {
    "cgroup.controllers": "cpu memory pids",
    "memory.max": str(64 * 2**20),
    "memory.swap.max": "0",
    "cpu.max": "100000 100000",
    "pids.max": "64",
}
PODMAN = {"DefaultRuntime": "crun", "MemoryLimit": True, "PidsLimit": True}
CLAIMS_ALL = dict.fromkeys(limits.CLAIMS, True) | {"DefaultRuntime": "runc"}


@pytest.fixture
def engine_that(docker_sandbox, monkeypatch):
    """A sandbox on an engine that does `habit` to each container's settings."""
    monkeypatch.delenv("OPTGRADE_DOCKER_TRANSPORT", raising=False)
    create = Client.create_container_from_config

    def engine_that(habit):
        def altered(api, config, *arguments):
            habit(config, config["HostConfig"])
            return create(api, config, *arguments)

        monkeypatch.setattr(Client, "create_container_from_config", altered)
        return DockerSandbox()

    return engine_that


def walls_in(sandbox):
    with sandbox.open(Program({"main.py": WALLS}, "main.py"), Limits()) as runner:
        transport, barred, writable = runner.run(
            Invocation("walls", (), Limits()), None
        ).output.split()
    assert (barred, writable) == ("True", "False")
    return transport


def refusal(text):
    return APIError("", explanation=text)


def snap(config, host):
    if host.get("Mounts"):
        raise refusal('invalid mount config for type "bind": bind source path does not exist')
    if host.get("Init") or host.get("SecurityOpt"):
        config["Entrypoint"] = [PYTHON, "-c", f"exit('exec {PYTHON}: operation not permitted')"]


def test_on_a_snap_the_container_bars_new_privileges_itself(engine_that):
    assert walls_in(engine_that(snap)) == "attach"


def test_a_container_that_could_gain_privileges_is_refused(engine_that, monkeypatch):
    monkeypatch.setattr(
        container, "BAR_PRIVILEGES", "import os, sys; os.execv(sys.argv[1], sys.argv[1:])"
    )
    with pytest.raises(SandboxUnavailable, match="ignores no-new-privileges"):
        engine_that(snap).prepare(print)


def test_podman_is_used_whatever_it_says_of_its_limits(engine_that, monkeypatch, caplog):
    def podman(config, host):
        if "nr_inodes" in str(host["Tmpfs"]):
            raise refusal('unknown mount option "nr_inodes=4096": invalid mount option')
        host["Tmpfs"].setdefault("/var/tmp", "rw,mode=1777")

    info = Client.info
    disclaimed = {"SwapLimit": False, "CpuCfsQuota": False}
    monkeypatch.setattr(Client, "info", lambda api: info(api) | disclaimed)
    walls_in(engine_that(podman))
    assert "refuses a limit on a tmpfs's number of files" in caplog.text


def test_a_removal_that_meets_the_container_s_own_end_is_repeated(docker_sandbox, monkeypatch):
    def fails_once(api, *arguments, **options):
        monkeypatch.undo()
        raise refusal("cannot remove container as it could not be stopped")

    with closing(docker_sandbox.start_guest(Limits())) as guest:
        monkeypatch.setattr(Client, "remove_container", fails_once)
    assert guest._api.containers(all=True, filters={"id": guest.id}) == []


def test_limits_that_an_engine_claims_and_drops_are_named(engine_that):
    def drops(config, host):
        host.update(NanoCpus=0, PidsLimit=0, MemorySwap=host["Memory"] + 2**20)

    with pytest.raises(SandboxUnavailable, match=r"cannot limit swap, CPU, processes\. Enable"):
        engine_that(drops).prepare(print)


def test_a_folder_that_stays_writable_is_refused(engine_that):
    with pytest.raises(SandboxUnavailable, match="leaves /extra writable"):
        engine_that(lambda _, host: host["Tmpfs"].update({"/extra": "rw,mode=1777"})).prepare(print)


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({}, []),
        ({"memory.max": "max"}, ["memory"]),
        ({"memory.swap.max": "max"}, ["swap"]),
        ({"memory.swap.max": str(2**26)}, ["swap"]),
        ({"cpu.max": "max 100000"}, ["CPU"]),
        ({"cpu.max": "200000 100000"}, ["CPU"]),
        ({"cpu.max": ""}, ["CPU"]),
        ({"pids.max": "2048"}, ["processes"]),
    ],
)
@pytest.mark.parametrize("info", [PODMAN, CLAIMS_ALL])
def test_cgroups_of_version_2_decide(changes, names, info):
    assert limits.missing(VERSION_2 | changes, 64, info, None) == names


@pytest.mark.parametrize(
    ("files", "runtime"), [({}, None), ({"cpu/cpu.cfs_quota_us": "-1"}, "runsc")]
)
def test_the_engine_s_word_counts_where_the_cgroup_cannot_be_seen(files, runtime):
    assert limits.missing(files, 64, CLAIMS_ALL, runtime) == []
    assert limits.missing(files, 64, PODMAN, runtime) == ["swap", "CPU"]


def test_a_container_that_is_denied_its_socket_uses_attach(engine_that, monkeypatch):
    def selinux(config, host):
        for mount in host.get("Mounts") or ():
            os.chmod(mount["Source"], 0)

    assert walls_in(engine_that(selinux)) == "attach"
    monkeypatch.setenv("OPTGRADE_DOCKER_TRANSPORT", "socket")
    with pytest.raises(SandboxUnavailable, match=r"SELinux.*OPTGRADE_DOCKER_TRANSPORT=auto"):
        DockerSandbox().prepare(print)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_closing_a_container_leaves_nothing_for_the_collector_to_trip_on(docker_sandbox):
    """Python says so from 3.13 on. Closing the response once more shows it in any."""
    with closing(docker_sandbox.start_guest(Limits())) as guest:
        response = guest._attachment._response._response.raw._fp
    response.close()


# The SDK's own pipe, on as much of pywin32 as it needs. Each read is a part of `script`.
WINDOWS = """
import socket, sys, types
from unittest.mock import MagicMock

class error(Exception): ...
for name in "pywintypes win32api win32event win32file win32pipe".split():
    sys.modules[name] = MagicMock(error=error)

script = [b"\\1\\0\\0", b"\\0\\0\\0\\0\\2", b"hi"]
def read(handle, buffer, overlapped):
    if not script:
        raise error(109, "ReadFile", "The pipe has been ended.")
    buffer[: len(script[0])] = script[0]
    return 0, buffer
files = sys.modules["win32file"]
files.ReadFile, files.GetOverlappedResult = read, lambda *_: len(script.pop(0))
files.WriteFile.side_effect = error(232, "WriteFile", "The pipe is being closed.")

from docker.transport.npipesocket import NpipeSocket
from worker.sandbox import SandboxError
from worker.sandbox.docker.attach import Attachment
from worker.sandbox.docker.engine import faults

ours, relayed = socket.socketpair()
ours.settimeout(30)
ours.sendall(b"input")
api = types.SimpleNamespace(attach_socket=lambda *_, **__: NpipeSocket(MagicMock()))
attachment = Attachment(api, "id", relayed)
print(ours.makefile("rb").read(), attachment.ended.is_set())
attachment.close()
attachment.close()
try:
    with faults("start a container"):
        raise error(2, "CreateFile", "The system cannot find the file specified.")
except SandboxError as fault:
    print(fault)
"""


def test_the_end_of_a_windows_pipe_is_the_end_of_the_wire():
    done = subprocess.run([sys.executable, "-c", WINDOWS], capture_output=True, text=True)
    assert done.stderr == ""
    assert done.stdout.startswith("b'hi' True\nDocker could not start a container: (2, ")
