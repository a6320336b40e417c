import os
import signal
import socket
import subprocess
import time
from contextlib import contextmanager

import httpx
import pytest

from reference.catalogue import get_task
from tests.stack import CHEAP_PASSWORDS, running_stack

pytestmark = pytest.mark.slow

SOLUTION = get_task("golden-section").reference_source()
HANGING = "import time\ndef golden_section(f, a, b, eps):\n    time.sleep(1000)\n"


def eventually(probe):
    deadline = time.monotonic() + 90
    while not (result := probe()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


def processes():
    """Parent and command line of every live process, by id."""
    table = subprocess.check_output(["ps", "-Aww", "-o", "pid=,ppid=,stat=,args="], text=True)
    rows = (line.split(maxsplit=3) for line in table.splitlines())
    return {int(row[0]): (int(row[1]), row[-1]) for row in rows if not row[2].startswith("Z")}


def descendants(stack):
    table, family = processes(), [stack.process.pid]
    for parent in family:
        family += [pid for pid, row in table.items() if row[0] == parent]
    return {pid: table[pid][1] for pid in family[1:]}


@contextmanager
def student(stack):
    with httpx.Client(base_url=f"{stack.url}/api/v1/", timeout=60, trust_env=False) as api:
        token = api.post("tokens/", json=stack.logins["student1"]._asdict()).json()["token"]
        api.headers["Authorization"] = f"Bearer {token}"
        yield api


def upload(api, source):
    assignments = api.get("assignments/").json()["results"]
    [chosen] = [row["id"] for row in assignments if row["task"] == "golden-section"]
    sent = api.post("submissions/", data={"assignment": chosen}, files={"file": ("a.py", source)})
    return sent.raise_for_status().json()["id"]


def run_of(api, submission):
    return api.get(f"submissions/{submission}/").json()["current_run"]


def graded(api, submission):
    eventually(lambda: run_of(api, submission)["state"] in ("done", "failed"))
    run = run_of(api, submission)
    return run["score"], run["sandbox"]


def test_an_upload_waits_for_a_sandbox_and_a_restart_grades_it(
    tmp_path, no_docker, local_sandbox, optgrade
):
    folder = tmp_path / ("дані курсу #1 " * 8) / "data"
    (tmp_path / "worker.py").write_text("raise SystemExit('a file of the current folder ran')")
    insisting = no_docker | {"OPTGRADE_SANDBOX": "docker"}
    with running_stack(env=insisting, data_dir=folder) as first, student(first) as api:
        assert "Start Docker" in first.output()
        assert "nothing is graded" in first.output()
        submission = upload(api, SOLUTION)
        assert run_of(api, submission)["state"] == "waiting"
        second = optgrade("serve", "--port", 0, OPTGRADE_DATA_DIR=folder)
        assert second.returncode == 1
        assert f"(process {first.process.pid}) is already running" in second.stderr
        started = descendants(first)
    assert first.process.returncode == 0
    assert not started.keys() & processes().keys()

    executable = os.path.join(os.path.dirname(first.process.args[0]), "optgrade")
    env = no_docker | CHEAP_PASSWORDS
    with (
        running_stack(executable, env=env, cwd=tmp_path, data_dir=folder) as stack,
        student(stack) as api,
    ):
        assert stack.logins == first.logins
        assert graded(api, submission) == (100, "local")

        [broker] = [pid for pid, args in descendants(stack).items() if is_broker(args)]
        os.kill(broker, signal.SIGKILL)
        eventually(lambda: "The broker process was killed by signal 9" in stack.output())
        assert graded(api, upload(api, SOLUTION)) == (100, "local")

        started = descendants(stack)
        stack.process.terminate()
        assert stack.process.wait(60) == 0
        assert not started.keys() & processes().keys()


def is_broker(args):
    return "valkey-server" in args and "tether.py" not in args


def test_docker_grades_and_a_killed_launcher_leaves_no_container(docker_sandbox, tmp_path_factory):
    from worker.sandbox.docker.engine import connect

    # Other tests share the engine. This stack's containers mount a socket from its own folder.
    temporary = tmp_path_factory.mktemp("t")
    env = {"OPTGRADE_SANDBOX": "auto", "OPTGRADE_DOCKER_TRANSPORT": "socket", "TMPDIR": temporary}

    def containers():
        with connect() as engine:
            return [row for row in engine.containers(all=True) if f"{temporary}/" in str(row)]

    with running_stack(env=env) as stack, student(stack) as api:
        assert graded(api, upload(api, SOLUTION)) == (100, "docker")
        hanging = upload(api, HANGING)
        eventually(lambda: run_of(api, hanging)["state"] == "running" and containers())
        started = descendants(stack)
        stack.process.kill()
        eventually(lambda: not started.keys() & processes().keys())
        assert containers() == []


def test_serve_has_no_sample_data_and_stops_with_its_terminal(no_docker):
    with running_stack(command="serve", env=no_docker) as stack:
        assert stack.logins == {}
        assert "optgrade manage createsuperuser" in stack.output()
        started = descendants(stack)
        stack.process.send_signal(signal.SIGHUP)
        assert stack.process.wait(60) == 0
        assert not started.keys() & processes().keys()


def test_a_busy_port_is_named_and_the_demo_keeps_to_its_own_folder(optgrade, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        result = optgrade(
            "demo", "--port", port, OPTGRADE_DATA_DIR=None, XDG_DATA_HOME=None, HOME=tmp_path
        )
    assert result.returncode == 1
    assert (
        result.stderr == f"optgrade: Port {port} is already in use. Choose another with --port.\n"
    )
    assert [lock.parent.name for lock in tmp_path.rglob("launcher.lock")] == ["demo"]


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("REDIS_URL", "redis+socket://{}/absent.sock", "the broker that REDIS_URL names"),
        ("DATABASE_URL", "sqlite:///{}/absent/db", "unable to open database file"),
        ("OPTGRADE_SANDBOX", "chroot", "must be auto, docker or local"),
    ],
)
def test_a_bad_setting_gets_one_line(optgrade, tmp_path, name, value, cause):
    result = optgrade("serve", "--port", 0, **{name: value.format(tmp_path)})
    assert result.returncode == 1
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1
