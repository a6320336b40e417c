"""What the Compose files come to on hosts that CI does not have. No container is started."""

import json
import os
import subprocess
from pathlib import Path

import pytest
import yaml

from grader import environment

ROOT = Path(__file__).parents[2]
PASSWORD = 'a #/?@:%[ $b"c'


@pytest.fixture
def rendered(compose_command, tmp_path):
    """The services, given the text of `.env`."""

    def rendered(text, file="docker-compose.yml"):
        (tmp_path / ".env").write_text(text)
        for name in ("docker", "docker-compose.yml"):
            (tmp_path / name).symlink_to(ROOT / name)
        command = [*compose_command, "--env-file=.env", f"--file={file}", "config", "--format=json"]
        env = {name: os.environ[name] for name in ("PATH", "HOME")}
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        # Compose prints a file that it could read again.
        return json.loads(done.stdout.replace("$$", "$"))["services"]

    return rendered


@pytest.mark.parametrize("file", ["docker-compose.yml", "docker/remote-worker.yml"])
def test_compose_2_24_finds_nothing_to_take_for_a_circle(file):
    for name, service in yaml.safe_load((ROOT / file).read_text())["services"].items():
        if base := service.get("extends"):
            shared = yaml.safe_load(((ROOT / file).parent / base["file"]).read_text())["services"]
            assert name not in shared
            assert not any("extends" in each for each in shared.values())


def test_by_default_all_are_hardened_and_the_worker_alone_has_no_selinux_label(rendered):
    for name, service in rendered("").items():
        extra = ["label=disable"] if name == "worker" else []
        assert service["security_opt"] == ["no-new-privileges:true", *extra]
        assert service.get("init", False) is (name not in ("postgres", "redis"))


def test_one_variable_leaves_out_what_a_snap_refuses(rendered):
    for service in rendered("OPTGRADE_COMPOSE_HARDENING=false").values():
        assert service["security_opt"][0] == "no-new-privileges:false"
        assert not service.get("init")


def test_a_quoted_mail_password_reaches_both_senders(rendered, monkeypatch):
    services = rendered(f"EMAIL_URL='smtp://me:{PASSWORD}@mail.example:587'")
    for name in ("web", "sweeper"):
        monkeypatch.setenv("EMAIL_URL", services[name]["environment"]["EMAIL_URL"])
        assert environment.mail()["EMAIL_HOST_PASSWORD"] == PASSWORD


def test_quoted_passwords_reach_a_remote_worker(rendered):
    urls = {
        "DATABASE_URL": f"postgres://me:{PASSWORD}@db/optgrade",
        "REDIS_URL": f"redis://:{PASSWORD}@broker/0",
    }
    text = "".join(f"{name}='{url}'\n" for name, url in urls.items())
    worker = rendered(text, "docker/remote-worker.yml")["worker"]
    assert urls.items() <= worker["environment"].items()
    assert "label=disable" in worker["security_opt"]
