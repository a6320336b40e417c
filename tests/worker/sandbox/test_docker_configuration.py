"""A stale or broken ~/.docker, as Docker Desktop leaves behind."""

import base64
import hashlib
import json
import os
import uuid
from dataclasses import replace

import pytest

from grader.launcher.sandbox import best_sandbox
from worker.sandbox import SandboxUnavailable, choose_sandbox
from worker.sandbox.docker import client, engine
from worker.sandbox.docker.image import Image
from worker.sandbox.docker.sandbox import DockerSandbox

REGISTRY = "registry.test"
LOGIN = {"auth": base64.b64encode(b"me:secret").decode()}
BROKEN = [
    {"credsStore": "gone"},
    {"credHelpers": {REGISTRY: "gone"}},
    {"credsStore": "failing"},
    {"credsStore": "babbling"},
    {"credsStore": 1, "credHelpers": ["gone"]},
    {"auths": {REGISTRY: {"auth": "secret"}}},
    {"auths": {REGISTRY: None}, "proxies": "secret"},
    ["secret"],
    '{"auths": secret',
]


@pytest.fixture
def configure(tmp_path, monkeypatch):
    helpers = {
        "failing": "echo keyring is locked; exit 1",
        "babbling": "echo secret",
        "slow": "sleep 1",
        "working": """echo '{"Username": "me", "Secret": "kept"}'""",
    }
    for name, script in helpers.items():
        (helper := tmp_path / f"docker-credential-{name}").write_text(f"#!/bin/sh\n{script}\n")
        helper.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("DOCKER_CONFIG", str(tmp_path))
    monkeypatch.delenv("DOCKER_CONTEXT", raising=False)

    def configure(content):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / "config.json").write_text(text)

    return configure


@pytest.fixture
def api(docker_sandbox, monkeypatch):
    """Found before the configuration, which may name the engine, is replaced."""
    if host := client.address().get("base_url"):
        monkeypatch.setenv("DOCKER_HOST", host)
    with engine.connect() as api:
        yield api


@pytest.mark.parametrize("content", BROKEN, ids=str)
def test_a_local_image_is_built_on_whatever_the_file_holds(api, configure, content):
    configure(content)
    base = Image.from_environment()
    dockerfile = f"ARG BASE_IMAGE\nFROM $BASE_IMAGE\n# {uuid.uuid4()}\n".encode()
    image = replace(base, base=base.tag, files={"Dockerfile": dockerfile}, wheel_dir=None)
    with engine.connect() as configured:
        image.ensure(configured, print)
    api.remove_image(image.tag)


@pytest.mark.parametrize("content", BROKEN, ids=str)
def test_a_pull_goes_on_without_a_sign_in_that_cannot_be_read(configure, content):
    configure(content)
    logins, note = client.logins_for(f"{REGISTRY}/python:3")
    assert logins == {}
    assert "config.json" in note
    assert "docker login" in note
    assert "secret" not in note


def test_a_helper_that_hangs_is_given_up(configure, monkeypatch):
    configure({"credsStore": "slow"})
    monkeypatch.setattr(client, "HELPER_SECONDS", 0)
    assert "does not answer" in client.logins_for("python:3")[1]


@pytest.mark.parametrize(
    ("content", "password"),
    [
        ({"auths": {f"https://{REGISTRY}": LOGIN, "other.test": {"auth": "?"}}}, "secret"),
        ({"auths": {REGISTRY: LOGIN}, "credsStore": "gone"}, "secret"),
        (
            {"credHelpers": {REGISTRY: "working", "other.test": "gone"}, "credsStore": "gone"},
            "kept",
        ),
    ],
)
def test_a_sign_in_that_can_be_read_is_used(configure, content, password):
    configure(content)
    logins, note = client.logins_for(f"{REGISTRY}/python:3")
    assert (list(logins), note) == ([REGISTRY], "")
    assert password in logins[REGISTRY].values()


def test_a_refused_pull_names_the_stale_store_and_auto_takes_the_jail(
    api, local_sandbox, configure, monkeypatch
):
    configure({"credsStore": "gone"})
    monkeypatch.setenv("OPTGRADE_BASE_IMAGE", f"{REGISTRY}/{uuid.uuid4().hex}")
    monkeypatch.delenv("OPTGRADE_WHEEL_DIR", raising=False)
    refused = [{"error": "pull access denied"}]
    monkeypatch.setattr(client.Client, "build", lambda *_, **__: iter(refused))
    told = []
    assert best_sandbox("auto", told.append).name == "local"
    assert "wants a sign-in" in told[-1]
    assert "docker-credential-gone is not installed" in told[-1]


@pytest.mark.parametrize("meta", ["{", "{}", "[]"])
def test_a_broken_context_is_named_and_auto_takes_the_jail(
    local_sandbox, configure, monkeypatch, tmp_path, caplog, meta
):
    configure({"currentContext": "desktop"})
    folder = tmp_path / "contexts/meta" / hashlib.sha256(b"desktop").hexdigest()
    folder.mkdir(parents=True)
    (folder / "meta.json").write_text(meta)
    monkeypatch.delenv("DOCKER_HOST", raising=False)
    with pytest.raises(SandboxUnavailable, match="docker context use default"):
        DockerSandbox().prepare(print)
    assert choose_sandbox("auto").name == "local"
    assert "context cannot be read" in caplog.text


@pytest.mark.parametrize("host", ["pigeon://loft", "tcp://me:secret@[", "tcp://localhost:port"])
def test_an_address_that_makes_no_sense_is_named(monkeypatch, host):
    monkeypatch.setenv("DOCKER_HOST", host)
    with pytest.raises(SandboxUnavailable, match="Check DOCKER_HOST") as raised:
        DockerSandbox().prepare(print)
    assert "secret" not in str(raised.value)


def test_the_client_s_proxies_are_those_of_this_engine(configure, monkeypatch):
    proxies = {"default": {"httpsProxy": "http://all.test"}, "tcp://b.test:1": {"noProxy": "b"}}
    configure({"proxies": proxies})
    monkeypatch.setenv("DOCKER_HOST", "tcp://a.test:1")
    assert client.configured_proxies() == {"https_proxy": "http://all.test"}
    monkeypatch.setenv("DOCKER_HOST", "tcp://b.test:1")
    assert client.configured_proxies() == {"no_proxy": "b"}
