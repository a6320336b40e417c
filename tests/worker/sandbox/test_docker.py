"""What is particular to Docker. What every sandbox must do is tested for all of them alike."""

import json
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from importlib.metadata import version

import pytest

from reference.limits import Limits
from worker.guest.values import OracleStub
from worker.intake.program import Program
from worker.running.execution import Ending, Invocation
from worker.sandbox.base import SandboxError, SandboxUnavailable
from worker.sandbox.docker import engine, lease, probe
from worker.sandbox.docker.container import Container, Launch, Transport
from worker.sandbox.docker.image import LIBRARIES, PYTHON, Image
from worker.sandbox.docker.sandbox import DockerSandbox
from worker.sandbox.session import open_session

CONNECT = """
import os, socket, sys
if sys.argv[1] == "--socket":
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(sys.argv[2])
    os.dup2(connection.fileno(), 0)
    os.dup2(connection.fileno(), 1)
"""


@pytest.fixture
def api(docker_sandbox):
    with engine.connect() as client:
        yield client


@pytest.fixture
def launch(docker_sandbox):
    def make(script, transport=Transport.ATTACH):
        command = (PYTHON, "-I", "-c", CONNECT + script)
        return Launch(Image.from_environment().tag, command, {}, 128, transport)

    return make


def answer_of(launch):
    with closing(Container(launch)) as container, container.socket.makefile("rb") as wire:
        container.socket.settimeout(60)
        answer = wire.read()
        assert answer, container.diagnostics()
        return json.loads(answer)


def containers_with(api, marker):
    return [c for c in api.containers(all=True) if marker in c["Command"]]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_container_is_hardened_as_seen_from_inside(launch):
    seen = answer_of(
        launch("""
import json, time
status = dict(line.split(":", 1) for line in open("/proc/self/status"))
children = 0
try:
    while children < 100:
        if os.fork() == 0:
            os.close(1)
            time.sleep(60)
            os._exit(0)
        children += 1
except BlockingIOError:
    pass
scratch = os.statvfs("/tmp")
print(json.dumps({
    "user": os.getuid(),
    "capabilities": int(status["CapBnd"], 16),
    "no_new_privileges": int(status["NoNewPrivs"]),
    "seccomp": int(status["Seccomp"]),
    "read_only": bool(os.statvfs("/").f_flag & os.ST_RDONLY),
    "routes": open("/proc/net/route").readlines()[1:],
    "children": children,
    "scratch_mb": scratch.f_blocks * scratch.f_frsize / 2**20,
    "shared_memory": os.access("/dev/shm", os.W_OK),
}))
""")
    )
    assert seen == {
        "user": 65534,
        "capabilities": 0,
        "no_new_privileges": 1,
        "seccomp": 2,
        "read_only": True,
        "routes": [],
        "children": 63,
        "scratch_mb": 48,
        "shared_memory": False,
    }


def test_the_engine_holds_the_limits_and_close_removes_the_container(api, launch):
    with closing(Container(launch("input()"))) as container:
        details = api.inspect_container(container.id)
    host = details["HostConfig"]
    assert host["Memory"] == host["MemorySwap"] == 128 * 2**20
    assert (host["NanoCpus"], host["LogConfig"]["Type"]) == (10**9, "none")
    assert details["Config"]["NetworkDisabled"]
    assert int(details["Config"]["Labels"][lease.LABEL]) > time.time()
    assert api.containers(all=True, filters={"id": container.id}) == []


def test_the_image_has_the_workers_libraries_compiled_and_no_reference(launch):
    seen = answer_of(
        launch(f"""
import importlib.metadata, json, numpy
print(json.dumps({{
    "versions": [importlib.metadata.version(name) for name in {LIBRARIES}],
    "compiled": [os.path.exists(module.__cached__) for module in (numpy, json)],
    "ours": os.listdir("/opt/optgrade"),
}}))
""")
    )
    assert seen == {
        "versions": [version(name) for name in LIBRARIES],
        "compiled": [True, True],
        "ours": ["guest"],
    }


@pytest.mark.parametrize("transport", Transport)
def test_binary_data_crosses_the_wire_intact_and_apart_from_errors(launch, transport):
    data = random.Random(0).randbytes(1_000_000)
    script = f"os.write(2, b'noise'); sys.stdout.buffer.write(sys.stdin.buffer.read({len(data)}))"
    with closing(Container(launch(script, transport))) as container:
        container.socket.settimeout(60)
        container.socket.sendall(data)
        with container.socket.makefile("rb") as wire:
            assert wire.read() == data
        assert container.diagnostics() == "noise"


def test_a_child_killed_for_memory_is_noticed_while_the_container_lives(launch):
    script = "input(); os.fork() or b'x' * 2**28; os.wait(); os.write(1, b'.'); input()"
    with closing(Container(launch(script))) as container:
        assert not container.out_of_memory()
        container.socket.sendall(b"\n")
        assert container.socket.recv(1) == b"."
        assert container.out_of_memory()


def test_processes_share_one_memory_limit(docker_sandbox):
    source = """
import os, time
def hoard():
    for _ in range(8):
        if os.fork() == 0:
            ballast = b"x" * 50 * 2**20
            time.sleep(60)
    return float(os.wait()[1])
"""
    limits = Limits(memory_mb=64, wall_seconds=30)
    with docker_sandbox.open(Program({"main.py": source}, "main.py"), limits) as runner:
        execution = runner.run(Invocation("hoard", (), limits), oracle=None)
    assert execution.value == signal.SIGKILL


def test_a_failed_start_names_the_cause_and_leaves_no_container(api, launch):
    marker = uuid.uuid4().hex
    quitter = replace(launch("", Transport.SOCKET), command=(PYTHON, "-c", f"exit('{marker}')"))
    with pytest.raises(SandboxError, match=f"did not connect. {marker}"):
        Container(quitter)
    with pytest.raises(SandboxError, match=f"could not start.*{marker}"):
        Container(replace(quitter, command=(f"/{marker}",), transport=Transport.ATTACH))
    assert containers_with(api, marker) == []


def test_a_vanished_container_is_our_fault(api, launch):
    with closing(Container(launch("input()"))) as container:
        api.remove_container(container.id, force=True)
        with pytest.raises(SandboxError, match="No such container"):
            container.out_of_memory()


@pytest.mark.parametrize("transport", Transport)
def test_a_program_runs_over_either_transport(docker_sandbox, monkeypatch, transport):
    monkeypatch.setenv("OPTGRADE_DOCKER_TRANSPORT", transport)
    source = """
import sys
def where():
    print("hello")
    return float("--stdio" in sys.orig_argv)
"""
    with DockerSandbox().open(Program({"main.py": source}, "main.py"), Limits()) as runner:
        execution = runner.run(Invocation("where", (), Limits()), oracle=None)
    assert (execution.ending, execution.output) == (Ending.RETURNED, "hello\n")
    assert execution.value == (transport is Transport.ATTACH)


@pytest.mark.parametrize("transport", Transport)
def test_a_kill_from_outside_is_not_charged_to_the_program(api, monkeypatch, transport):
    monkeypatch.setenv("OPTGRADE_DOCKER_TRANSPORT", transport)
    guest = DockerSandbox().start_guest(Limits())

    class Killer:
        def call(self, name, arguments):
            api.kill(guest.id)
            return 0.0

    program = Program({"main.py": "def solve(f):\n    return f(1.0)\n"}, "main.py")
    with (
        open_session(lambda: guest, program, Limits()) as runner,
        pytest.raises(SandboxError, match="killed from outside"),
    ):
        runner.run(Invocation("solve", (OracleStub("f"),), Limits()), Killer())


def test_the_socket_is_preferred_and_attach_used_where_it_cannot_be_shared(
    api, monkeypatch, tmp_path
):
    def attached():
        with closing(DockerSandbox().start_guest(Limits())) as guest:
            return "--stdio" in api.inspect_container(guest.id)["Args"]

    monkeypatch.delenv("OPTGRADE_DOCKER_TRANSPORT", raising=False)
    if sys.platform == "linux":
        assert not attached()
    too_long_for_a_socket = tmp_path / ("x" * 120)
    too_long_for_a_socket.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(too_long_for_a_socket))
    assert attached()


@pytest.mark.parametrize("transport", Transport)
def test_the_guest_ends_when_its_worker_is_killed(api, monkeypatch, transport):
    monkeypatch.setenv("OPTGRADE_DOCKER_TRANSPORT", transport)
    script = """
from reference.limits import Limits
from worker.sandbox.docker import DockerSandbox
guest = DockerSandbox().start_guest(Limits())
print(guest.id, flush=True)
input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as worker:
        name = worker.stdout.readline().strip()
        assert api.inspect_container(name)["State"]["Running"]
        worker.kill()
    try:
        wait_until(lambda: not api.inspect_container(name)["State"]["Running"])
    finally:
        api.remove_container(name, force=True)


def test_the_probe_refuses_a_container_that_outgrows_its_limit(launch, monkeypatch):
    monkeypatch.setattr(probe, "MEMORY_MB", 8 * probe.MEMORY_MB)
    with pytest.raises(SandboxUnavailable, match="does not enforce memory limits"):
        probe.probe(launch(""))


def test_an_unknown_runtime_is_refused(docker_sandbox, monkeypatch):
    monkeypatch.setenv("OPTGRADE_DOCKER_RUNTIME", "absent")
    with pytest.raises(SandboxUnavailable, match=r"'absent', but the engine has .*runc"):
        DockerSandbox().prepare(print)


def test_an_unknown_transport_is_refused(monkeypatch):
    monkeypatch.setenv("OPTGRADE_DOCKER_TRANSPORT", "pigeon")
    with pytest.raises(SandboxUnavailable, match="auto, socket or attach"):
        DockerSandbox()


def test_no_engine_is_said_plainly(monkeypatch, tmp_path):
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/none")
    assert not DockerSandbox.engine_answers()
    with pytest.raises(SandboxUnavailable, match=r"No Docker engine answers.*--sandbox local"):
        DockerSandbox().prepare(print)


def test_the_tag_follows_all_that_goes_into_the_image():
    image = Image.from_environment()
    variants = [
        replace(image, base="another"),
        replace(image, requirements=("numpy==1.0",)),
        *(replace(image, files=image.files | {name: b"changed"}) for name in image.files),
    ]
    assert "guest/__main__.py" in image.files
    assert image.tag == Image.from_environment().tag
    assert len({image.tag, *(variant.tag for variant in variants)}) == len(variants) + 1


def image_that_runs(command):
    """A quick build on top of the real image."""
    image = Image.from_environment()
    dockerfile = f"ARG BASE_IMAGE\nFROM $BASE_IMAGE\nRUN {command} # {uuid.uuid4()}\n"
    return replace(image, base=image.tag, files={"Dockerfile": dockerfile.encode()})


def test_concurrent_first_uses_build_once(api):
    image, together, progress = image_that_runs("true"), threading.Barrier(3), []

    def first_use(_):
        with engine.connect() as client:
            together.wait()
            image.ensure(client, progress.append)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(first_use, range(3)))
    api.remove_image(image.tag)
    assert sum(line.startswith("Step 1/") for line in progress) == 1


def test_a_failed_build_names_the_cause_and_the_way_out(api):
    with pytest.raises(SandboxUnavailable, match=r"(?s)no 42 here.*--sandbox local"):
        image_that_runs("echo no $((6 * 7)) here >&2; false").ensure(api, print)


def test_an_empty_wheel_folder_is_named(api, tmp_path):
    with pytest.raises(SandboxUnavailable, match="holds no wheels"):
        replace(image_that_runs("true"), wheel_dir=tmp_path).ensure(api, print)
