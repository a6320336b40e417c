"""A Compose project under a name of its own, driven as docs/operator/deployment.md says."""

import json
import os
import socket
import subprocess
import uuid
from contextlib import closing, suppress

import docker

STAND_INS = ("OPTGRADE_BASE_IMAGE", "OPTGRADE_POSTGRES_IMAGE", "OPTGRADE_REDIS_IMAGE")
ONLY_FOR_WEB = "OPTGRADE_COMMENTS_PER_MINUTE=21"
FOR_MAIL = "OPTGRADE_MAIL_FROM=sample@example.com"


class Project:
    def __init__(self, command, checkout, **variables):
        self.name = f"optgrade-test-{uuid.uuid4().hex[:8]}"
        self.checkout = checkout
        self.engine = docker.from_env()
        self._command = [*command, "--project-name", self.name]
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        host = os.environ.get("DOCKER_HOST", "unix:///var/run/docker.sock")
        self.variables = {
            name: value
            for name, value in os.environ.items()
            if name in STAND_INS or not name.startswith(("OPTGRADE_", "COMPOSE_"))
        } | {
            "OPTGRADE_IMAGE": f"{self.name}:local",
            "OPTGRADE_PORT": str(self.port),
            "OPTGRADE_DOCKER_SOCKET": host.removeprefix("unix://"),
            "OPTGRADE_WIRE_DIR": str(checkout.with_name("wire")),
            "OPTGRADE_CONCURRENCY": "1",
            "COMPOSE_PROGRESS": "plain",
        }
        self.variables |= variables
        (checkout / ".env").write_text(f"{ONLY_FOR_WEB}\n{FOR_MAIL}\n")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with closing(self.engine):
            self.run("down", "--volumes", "--timeout", "2")
            label = {"label": f"com.docker.compose.project={self.name}"}
            assert self.engine.containers.list(all=True, filters=label) == []
            assert self.engine.volumes.list(filters=label) == []
            with suppress(docker.errors.ImageNotFound):
                # The layers stay, as the next run's cache.
                self.engine.images.remove(f"{self.name}:local", noprune=True)

    def attempt(self, *arguments):
        return subprocess.run(
            [*self._command, *arguments],
            cwd=self.checkout,
            env=self.variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, f"{done.stdout[-4000:]}{done.stderr[-4000:]}{self.logs()}"
        return done.stdout

    def up(self, *arguments):
        self.run("up", "--detach", "--wait", "--wait-timeout", "600", *arguments)

    def logs(self):
        label = {"label": f"com.docker.compose.project={self.name}"}
        checks = [
            f"\n{container.name}: {check['Output']}"
            for container in self.engine.containers.list(all=True, filters=label)
            for check in (container.attrs["State"].get("Health", {}).get("Log") or [])[-1:]
        ]
        return self.attempt("logs", "--tail", "20").stdout + "".join(checks)

    def containers(self, service):
        labels = [
            f"com.docker.compose.project={self.name}",
            f"com.docker.compose.service={service}",
        ]
        return self.engine.containers.list(all=True, filters={"label": labels})

    def fetch(self, path, *options):
        """Through the published port, which is in the engine's network namespace."""
        network = os.environ.get("OPTGRADE_TEST_ENGINE_NETWORK")
        command = [
            *(["nsenter", f"--net={network}"] if network else []),
            *("curl", "--silent", "--show-error", "--fail-with-body", "--noproxy", "*"),
            *("--max-time", "60", *options, f"http://127.0.0.1:{self.port}{path}"),
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr + self.logs()
        return done.stdout

    def api(self, route, token=None, **fields):
        options = ["--header", f"Authorization: Bearer {token}"] if token else []
        for name, value in fields.items():
            options += ["--form", f"{name}={value}"]
        return json.loads(self.fetch(f"/api/v1/{route}", *options))
