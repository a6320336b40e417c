"""The product's own image, built by Compose behind a proxy."""

import json
import os
import shutil
import subprocess
import uuid
from pathlib import Path

import pytest

from tests import campus
from worker.sandbox.docker import engine, run_pip

ROOT = Path(__file__).parents[2]
FILES = (
    ".dockerignore",
    "docker-compose.yml",
    "docker/Dockerfile",
    "docker/remote-worker.yml",
    "docker/services.yml",
    "worker/sandbox/docker/run_pip.py",
)


@pytest.fixture
def compose(compose_command, tmp_path):
    """Runs in a checkout that has only what the first stage needs."""
    for folder in ("docker/wheels", "docker/certificates", "worker/sandbox/docker"):
        (tmp_path / folder).mkdir(parents=True)
    for name in FILES:
        shutil.copy(ROOT / name, tmp_path / name)
    kept = ("PATH", "HOME", "DOCKER_HOST", "OPTGRADE_BASE_IMAGE")
    env = {name: os.environ[name] for name in kept if name in os.environ}

    def compose(*arguments, **variables):
        command = [*compose_command, *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=env | variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return compose


@pytest.mark.parametrize(
    ("file", "builder"),
    [("docker-compose.yml", "passwords"), ("docker/remote-worker.yml", "worker")],
)
def test_both_builds_get_the_settings(compose, file, builder):
    given = {"no_proxy": "a", "PIP_EXTRA_INDEX_URL": "b c", "PIP_TRUSTED_HOST": "d"}
    others = {"HTTPS_PROXY": "p:1", "DATABASE_URL": "db", "REDIS_URL": "broker"}
    printed = compose(f"--file={file}", "config", "--format=json", **given, **others).stdout
    services = json.loads(printed)["services"]
    lines = services["worker"]["environment"]["OPTGRADE_DOWNLOADS"]
    assert {services[builder]["build"]["args"][name] for name in run_pip.CARRIERS} == {lines}
    folder = "/opt/optgrade/certificates"
    assert run_pip.parsed(lines) == given | {"https_proxy": "p:1", "PIP_CERT": folder}


@pytest.mark.slow
def test_the_libraries_are_installed_and_no_layer_has_a_password(compose, tmp_path):
    library, tag = campus.new_library(tmp_path), f"optgrade-test-{uuid.uuid4().hex[:8]}:local"
    (tmp_path / "requirements.lock").write_text(f"{library}==1")
    (tmp_path / "docker-compose.override.yml").write_text(
        "services: {passwords: {build: {target: libraries}}}"
    )
    with campus.proxy_for(tmp_path) as proxy, engine.connect() as api:
        shutil.copy(tmp_path / "authority.pem", tmp_path / "docker/certificates")
        (tmp_path / ".env").write_text(
            f"PIP_INDEX_URL='{campus.INDEX}'\nOPTGRADE_BUILD_NETWORK=host"
        )
        before = set(api.images(all=True, quiet=True))
        done = compose("build", "passwords", HTTPS_PROXY=proxy, OPTGRADE_IMAGE=tag)
        layers = campus.layers_since(api, before)
        api.remove_image(tag)
    assert "pip install" in layers
    assert not campus.PASSWORDS.search(layers + done.stdout + done.stderr)
