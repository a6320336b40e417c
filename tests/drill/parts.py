"""An engine, a database, a broker and processes of the drill's own, which it may break."""

import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path
from unittest import mock

import docker
import psycopg

from tests.processes import Process, free_port, until
from tests.stack import OPTGRADE, environment
from worker.sandbox.base import SandboxError
from worker.sandbox.docker.sandbox import DockerSandbox


def missing_part():
    if os.geteuid() != 0:
        return "the drill starts a Docker engine of its own, which needs root"
    if not shutil.which("dockerd") or not list(Path("/usr/lib/postgresql").glob("*/bin/initdb")):
        return "the drill needs Debian's docker.io and postgresql packages"
    return None


class EngineUnusable(Exception):
    """Holds the engine's own words."""


def namespace_for(folder):
    """containerd refuses a name with a `_` at its end or beside another sign, as a folder's may."""
    return f"optgrade-{zlib.crc32(os.fsencode(folder))}"


class Engine:
    def __init__(self, folder, namespace=None):
        namespace = namespace or namespace_for(folder)
        self._folder, self.url = folder, f"unix://{folder}/docker.sock"
        (folder / "daemon.json").write_text("{}")
        command = [
            *("unshare", "--net", "sh", "-c", 'ip link set lo up && exec dockerd "$@"', "dockerd"),
            *("--host", self.url, "--config-file", folder / "daemon.json"),
            *("--data-root", folder / "docker", "--exec-root", folder / "exec"),
            *("--pidfile", folder / "docker.pid", "--containerd-namespace", namespace),
        ]
        self._daemon = Process(command, folder / "docker.log")

    def start(self):
        self._daemon.start()
        until(lambda: self._daemon.has_ended() or self._connect(), "Docker")
        if self._daemon.has_ended():
            raise EngineUnusable(f"The drill's engine ended:\n{self._daemon.output()[-2000:]}")

    def _connect(self):
        self.api = docker.APIClient(self.url, version="auto")
        return True

    def stop(self):
        self._daemon.stop()
        subprocess.run(["umount", self._folder / "exec/netns/default"], capture_output=True)

    def copy_image(self, tag):
        self.api.close()
        with docker.from_env().api as source:
            list(self.api.load_image(source.get_image(tag)))

    def try_a_container(self):
        """Workers wait for a sandbox for as long as it takes, so they would never tell."""
        with mock.patch.dict(os.environ, DOCKER_HOST=self.url):
            try:
                DockerSandbox().prepare(print)
            except SandboxError as error:
                raise EngineUnusable(f"The drill's engine runs no containers. {error}") from None

    def containers(self, **options):
        return [each["Id"] for each in self.api.containers(**options)]


class Database:
    def __init__(self, folder):
        self._home = folder / "postgres"
        self._home.mkdir(mode=0o700)
        shutil.chown(self._home, "postgres")
        self._run("initdb", "--no-sync", "--encoding=UTF8", "--locale=C.UTF-8", "--auth=trust")
        self.url = f"postgres://postgres@/postgres?host={self._home}"

    def start(self):
        options = f"-h '' -k {self._home}"
        self._run("pg_ctl", "start", "--wait", "--log", self._home / "log", "-o", options)

    def stop(self):
        """As in a crash: the next start recovers from the log."""
        self._run("pg_ctl", "stop", "--mode", "immediate")

    def rows(self, query):
        with psycopg.connect(self.url) as connection:
            return connection.execute(query).fetchall()

    def _run(self, program, *arguments):
        binary = max(Path("/usr/lib/postgresql").glob(f"*/bin/{program}"))
        command = ["runuser", "-u", "postgres", "--", binary, "-D", self._home / "data", *arguments]
        subprocess.run(command, cwd="/", check=True, stdout=subprocess.DEVNULL)


class Site:
    """Web, sweeper and two workers, as a deployment runs them."""

    def __init__(self, folder, engine, database, broker):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self._env = {
            "DATABASE_URL": database.url,
            "REDIS_URL": broker.url,
            "DOCKER_HOST": engine.url,
            "OPTGRADE_DATA_DIR": folder / "data",
            "OPTGRADE_PUBLIC_URL": self.url,
            "OPTGRADE_SANDBOX": "docker",
            "OPTGRADE_UPLOADS_PER_MINUTE": 0,
            "OPTGRADE_PRACTICE_PER_MINUTE": 0,
            "OPTGRADE_LTI_PRIVATE_HOSTS": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }
        web = [sys.executable, "-m", "gunicorn", "grader.wsgi:application", "--no-control-socket"]
        self.web = Process(
            [*web, f"--bind=127.0.0.1:{port}", "--threads=4"], folder / "web.log", self._env
        )
        self.sweeper = Process([*OPTGRADE, "sweeper"], folder / "sweeper.log", self._env)
        self.workers = [
            Process([*OPTGRADE, "worker", "--concurrency=1"], folder / f"worker{n}.log", self._env)
            for n in range(2)
        ]

    def manage(self, *arguments):
        return self.run("grader", "manage", *arguments)

    def run(self, module, *arguments):
        command, root = [sys.executable, "-m", module, *arguments], Path(__file__).parents[2]
        return subprocess.check_output(command, env=environment(self._env), cwd=root, text=True)
