import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.compose.project import Project
from tests.conftest import absent
from worker.sandbox.docker.sandbox import DockerSandbox

ROOT = Path(__file__).parents[2]
NOT_COPIED = shutil.ignore_patterns(".*", "__pycache__", "data", "docker-compose.override.yml")


@pytest.fixture(scope="module")
def compose_command():
    if not DockerSandbox.engine_answers():
        absent("no Docker engine answers: start one, or set DOCKER_HOST")
    if not shutil.which("curl"):
        absent("no curl: install it")
    chosen = os.environ.get("OPTGRADE_TEST_COMPOSE")
    command = [chosen] if chosen else ["docker", "compose"]
    installed = shutil.which(command[0])
    if not installed or subprocess.run([*command, "version"], capture_output=True).returncode:
        absent("no Docker Compose: install it, or set OPTGRADE_TEST_COMPOSE to its executable")
    return command


@pytest.fixture(scope="module")
def checkout():
    """A copy of the working tree, without the developer's own settings."""
    # Short: the path of a unix socket below it may have about 100 bytes.
    with tempfile.TemporaryDirectory(
        prefix="compose-", dir="/tmp", ignore_cleanup_errors=True
    ) as top:
        copy = Path(top, "checkout")
        shutil.copytree(ROOT, copy, ignore=NOT_COPIED)
        shutil.copy(ROOT / ".dockerignore", copy)
        if wheels := os.environ.get("OPTGRADE_WHEEL_DIR"):
            shutil.copytree(wheels, copy / "docker/wheels", dirs_exist_ok=True)
        yield copy


@pytest.fixture(scope="module")
def site(compose_command, checkout):
    with Project(compose_command, checkout) as project:
        project.up()
        yield project
