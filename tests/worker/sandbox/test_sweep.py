"""What a dead worker leaves goes; what a live one holds stays."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest

from reference.limits import Limits
from worker.sandbox import folders
from worker.sandbox.docker import engine, lease
from worker.sandbox.docker.image import PYTHON, Image
from worker.sandbox.docker.sandbox import DockerSandbox
from worker.sandbox.jail.sandbox import LocalSandbox
from worker.sandbox.plain import PlainProcesses

HOLDER = """
from worker.sandbox.folders import held_folder
with held_folder() as folder:
    (folder / "scratch").mkdir(mode=0)
    print(folder, flush=True)
    input()
"""


@pytest.fixture
def api(docker_sandbox):
    with engine.connect() as client:
        yield client


def exists(api, container):
    return bool(api.containers(all=True, filters={"id": container}))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("kind", [LocalSandbox, PlainProcesses, DockerSandbox])
def test_a_folder_stays_for_as_long_as_its_owner_lives(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/none")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLDER], **pipes) as owner:
        folder = Path(owner.stdout.readline().strip())
        os.utime(folder, (0, 0))
        kind().sweep()
        assert (folder / "scratch").exists()
        owner.kill()
    kind().sweep()
    assert not folder.exists()


def test_new_folders_links_and_the_sweepers_own_are_spared(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    new, other, link = tmp_path / folders.new_name(), tmp_path / "o", tmp_path / folders.new_name()
    new.mkdir()
    other.mkdir()
    link.symlink_to(other)
    os.utime(link, (0, 0), follow_symlinks=False)
    with folders.held_folder() as own:
        os.utime(own, (0, 0))
        assert folders.sweep_folders() == {new.name, own.name}
        assert set(tmp_path.iterdir()) == {new, other, link, own}
    assert list(other.iterdir()) == []


def test_a_lapsed_container_goes_in_any_state(api, docker_sandbox):
    def leased(script):
        return api.create_container(
            Image.from_environment().tag,
            [PYTHON, "-S", "-c", script],
            name=folders.new_name(),
            network_disabled=True,
            labels={lease.LABEL: str(lease.new_expiry(api) + 600)},
        )["Id"]

    left = created, running, exited = leased(""), leased("import time; time.sleep(60)"), leased("")
    api.start(running)
    api.start(exited)
    api.wait(exited)
    docker_sandbox.sweep()
    assert all(exists(api, container) for container in left)
    for container in (created, running, exited):
        api.rename(container, f"{folders.new_name()}.1")
    docker_sandbox.sweep()
    wait_until(lambda: not any(exists(api, container) for container in left))


def test_a_live_worker_keeps_its_container_by_the_lease_alone(api, docker_sandbox, monkeypatch):
    monkeypatch.setattr(lease, "RENEW_SECONDS", 0.1)
    with closing(docker_sandbox.start_guest(Limits())) as guest:
        first = int(api.inspect_container(guest.id)["Config"]["Labels"][lease.LABEL])

        def expiry():
            return int(api.inspect_container(guest.id)["Name"].partition(".")[2] or 0)

        wait_until(lambda: expiry() > first)

        class Elsewhere:
            """The engine as a worker in another container sees it once the first lease is over."""

            remove_container = api.remove_container

            def containers(self, **options):
                return [each for each in api.containers(**options) if each["Id"] == guest.id]

        with monkeypatch.context() as patch:
            now = lease._engine_time
            patch.setattr(
                lease,
                "_engine_time",
                lambda client: first + 1 if isinstance(client, Elsewhere) else now(client),
            )
            lease.sweep_containers(Elsewhere(), in_use=())
        assert exists(api, guest.id)


def test_a_stalled_worker_on_this_host_keeps_its_container(api, docker_sandbox, monkeypatch):
    monkeypatch.setattr(lease, "RENEW_SECONDS", 600)
    with closing(docker_sandbox.start_guest(Limits())) as guest:
        api.rename(guest.id, api.inspect_container(guest.id)["Name"].lstrip("/") + ".1")
        docker_sandbox.sweep()
        assert exists(api, guest.id)
