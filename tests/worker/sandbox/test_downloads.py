"""Building the image behind a proxy or from a mirror, and builds that fail."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import traceback
from dataclasses import replace
from pathlib import Path

import pytest
from docker.errors import NotFound

from tests import campus
from worker.sandbox.base import SandboxUnavailable
from worker.sandbox.docker import downloads, engine, failed_builds, image, run_pip
from worker.sandbox.docker.downloads import Downloads
from worker.sandbox.docker.image import Image

ROOT = Path(__file__).parents[3]
A, B = "https://a.test/simple", "https://b.test/simple"
PEM = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Gives a host with no settings the files (a name has a dot) and the variables."""
    for name in list(os.environ):
        if re.search("(?i)^(PIP|UV|XDG|SSL)_|_proxy$|_CA_BUNDLE$|^NETRC$", name):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(downloads, "SYSTEM", tmp_path)

    def host(given):
        for name, text in given.items():
            if "." in name:
                (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / name).write_text(text)
                (tmp_path / name).chmod(0o600)
            else:
                monkeypatch.setenv(name, text)
        return Downloads.of_this_host({})

    return host


class Engine:
    """It has the base image alone, and every build gives `events`."""

    def __init__(self, *events, system="Debian"):
        self.events, self.system, self.builds = events, system, []

    def inspect_image(self, name):
        if name.startswith("optgrade-sandbox:"):
            raise NotFound(name)

    def info(self):
        return {"DockerRootDir": "/mock", "OperatingSystem": self.system}

    def build(self, fileobj, **options):
        with tarfile.open(fileobj=fileobj) as context:
            files = {member.name: context.extractfile(member).read() for member in context}
        self.builds.append(options | {"files": files})
        for event in self.events:
            if isinstance(event, Exception):
                raise event
            yield event


@pytest.fixture
def online(monkeypatch):
    monkeypatch.setattr(image, "_failures", failed_builds.Failures())
    return replace(Image.from_environment(), wheel_dir=None)


@pytest.mark.parametrize(
    ("given", "settings"),
    [
        ({}, {}),
        ({"HTTPS_PROXY": "p:1", "no_proxy": "a"}, {"https_proxy": "p:1", "no_proxy": "a"}),
        ({"HTTP_PROXY": "p:1", "http_proxy": "q:1"}, {"http_proxy": "q:1"}),
        ({"ALL_PROXY": "http://p"}, dict.fromkeys(run_pip.PROXIES, "http://p")),
        ({"all_proxy": "socks5://p", "PIP_EXTRA_INDEX_URL": "file:///wheels"}, {}),
        ({"PIP_INDEX_URL": A, ".pip/pip.conf": f"[global]\nindex-url={B}"}, {"PIP_INDEX_URL": A}),
        (
            {
                "etc/pip.conf": f"[global]\nproxy = p:1\nindex-url = {A}\n[install]\nindex_url={B}",
                ".config/pip/pip.conf": f"[global]\nextra-index-url =\n  {A}\n  {B}\n"
                "trusted-host = a.test\n  b.test",
            },
            dict.fromkeys(run_pip.PROXIES, "p:1")
            | {
                "PIP_INDEX_URL": B,
                "PIP_EXTRA_INDEX_URL": f"{A} {B}",
                "PIP_TRUSTED_HOST": "a.test b.test",
            },
        ),
        ({"PIP_CONFIG_FILE": os.devnull, "etc/pip.conf": f"[global]\nindex-url={A}"}, {}),
        (
            {"UV_DEFAULT_INDEX": A, "UV_INDEX": f"my-b={B}", "UV_INDEX_MY_B_PASSWORD": "p#"},
            {"PIP_INDEX_URL": A, "PIP_EXTRA_INDEX_URL": "https://:p%23@b.test/simple"},
        ),
        (
            {
                ".config/uv/uv.toml": f'allow-insecure-host = ["http://a.test/"]\n'
                f'[[index]]\nurl = "{A}"\ndefault = true\n[[index]]\nurl = "{B}"\nexplicit = true'
            },
            {"PIP_INDEX_URL": A, "PIP_TRUSTED_HOST": "a.test"},
        ),
        ({"etc/uv/uv.toml": f'[pip]\nindex-url = "{A}"'}, {"PIP_INDEX_URL": A}),
        (
            {"UV_INDEX_URL": A, ".netrc": "machine a.test login me password pw"},
            {"PIP_INDEX_URL": "https://me:pw@a.test/simple"},
        ),
        ({"OPTGRADE_DOWNLOADS": f"http_proxy=\nPIP_INDEX_URL={A}\n"}, {"PIP_INDEX_URL": A}),
    ],
)
def test_settings_are_found_where_people_keep_them(host, given, settings):
    assert host(given).settings == settings


def test_the_docker_client_s_proxy_comes_first(host):
    host({"https_proxy": "p:1", "http_proxy": "p:1"})
    found = Downloads.of_this_host({"https_proxy": "q:1"})
    assert found.settings == {"http_proxy": "p:1", "https_proxy": "q:1"}


@pytest.mark.parametrize("name", ["PIP_CERT", *downloads.BUNDLE_VARIABLES])
def test_certificates_are_taken_without_their_keys(host, name):
    added = PEM.replace("AAAA", "BBBB")
    given = {"a.pem": f"{PEM}PRIVATE KEY", "usr/local/share/ca-certificates/b.crt": added + PEM}
    assert host(given | {name: "~/a.pem"}).certificates == PEM + added


def test_what_cannot_be_read_is_noted_and_not_quoted(host):
    broken = {".pip/pip.conf": "proxy = me:secret@p", "etc/uv/uv.toml": "index = 1"}
    notes = " ".join(host(broken | {"PIP_CERT": "~/gone.pem"}).notes)
    assert all(name in notes for name in ("pip.conf", "uv.toml", "gone.pem"))
    assert "secret" not in notes


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("proxy:3128", "http://proxy:3128"),
        ("http://CAMPUS\\me:a#b/c@d@proxy:1/", "http://CAMPUS%5Cme:a%23b%2Fc%40d@proxy:1/"),
        ("http://me:12/34@proxy:1", "http://me:12%2F34@proxy:1"),
        ("https://me:a%40b@a.test/simple", "https://me:a%40b@a.test/simple"),
        ("https://a.test:8/feed@local/simple/", "https://a.test:8/feed@local/simple/"),
        ("https://me:pw@a.test/feed@local/simple/", "https://me:pw@a.test/feed@local/simple/"),
    ],
)
def test_a_password_needs_no_escaping(typed, meant):
    assert run_pip.escaped(typed) == meant


def test_without_settings_the_build_is_the_plain_one(host, online):
    online.ensure(api := Engine(), print)
    [build] = api.builds
    assert build["files"].keys() - online.files.keys() == {"libraries/requirements.txt"}
    assert build["files"]["Dockerfile"] == image.DOCKERFILE.read_bytes()
    assert (build["buildargs"], build["network_mode"]) == ({"BASE_IMAGE": online.base}, None)


@pytest.mark.parametrize(
    ("proxy", "system", "passed", "network"),
    [
        ("me:secret@p.test:1", "Debian", "me:secret@p.test:1", None),
        ("me:secret@localhost:1", "Debian", "me:secret@localhost:1", "host"),
        ("me:secret@127.0.0.1:1", "Docker Desktop", "me:secret@host.docker.internal:1", None),
    ],
)
def test_a_proxy_is_in_no_file_and_is_reachable(host, online, proxy, system, passed, network):
    host({"https_proxy": proxy})
    online.ensure(api := Engine(system=system), print)
    [build] = api.builds
    assert run_pip.parsed(build["buildargs"]["FTP_PROXY"])["https_proxy"] == passed
    assert build["network_mode"] == network
    assert b"me:secret" not in b"".join(build["files"].values())


@pytest.mark.parametrize(
    ("event", "remedy"),
    [
        (
            {"error": "Get https://registry.test: dial tcp: i/o timeout"},
            "HTTPS_PROXY to its service",
        ),
        ({"error": "NewConnectionError to me:se#cret@p.test"}, "Set https_proxy"),
        ({"error": "Tunnel connection failed: 407 for se%23cret"}, "refused the sign-in"),
        ({"error": "ProxyError http://other:cret@q.test"}, "cannot be reached from a container"),
        ({"error": "Looking in links: /libraries\nNo matching distribution"}, "No wheel of that"),
        ({"error": "(from versions: none)\nNo matching distribution"}, "check PIP_INDEX_URL"),
        ({"error": "[SSL: CERTIFICATE_VERIFY_FAILED]"}, "PIP_CERT"),
        (ConnectionError("No space left for /build?buildargs=se%23cret"), "disk is full"),
    ],
)
def test_a_failure_names_its_remedy_and_no_password(host, online, event, remedy):
    host({"https_proxy": "me:se#cret@p.test"})
    told = []
    with pytest.raises(SandboxUnavailable, match=remedy) as raised:
        online.ensure(Engine({"stream": "Collecting from me:se#cret@p.test"}, event), told.append)
    assert "cret" not in "".join([*told, *traceback.format_exception(raised.value, limit=0)])


def test_a_failed_build_is_repeated_after_growing_pauses_or_a_change(host, online, monkeypatch):
    api, attempts = Engine({"error": "no luck"}), []

    def ask():
        with pytest.raises(SandboxUnavailable, match="no luck"):
            online.ensure(api, str)

    for now in range(0, 2200, 30):
        monkeypatch.setattr(failed_builds, "monotonic", lambda now=now: now)
        ask()
        attempts += [now] * (len(api.builds) - len(attempts))
    assert attempts == [0, 30, 90, 210, 450, 930, 1530, 2130]
    host({"https_proxy": "p.test"})
    ask()
    assert len(api.builds) == len(attempts) + 1


def test_a_compose_build_hides_passwords_and_names_the_remedy():
    pip = "import os; exit('ProxyError ' + os.environ['https_proxy'] + os.environ['http_proxy'])"
    env = {"FTP_PROXY": "https_proxy=me:se#cret@p\nhttp_proxy=p\n", "HTTP_PROXY": "client"}
    command = [sys.executable, "-IS", run_pip.__file__, sys.executable, "-c", pip]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("ProxyError http://***@phttp://client\nThe proxy cannot be")


def test_a_script_hands_compose_the_host_s_files_with_nothing_installed(host, tmp_path):
    host({".pip/pip.conf": f"[global]\nindex-url={A}\ncert=~/a.pem", "a.pem": PEM})
    host({"https_proxy": "me:it's@localhost:1", "site/.env": "A=1\nPIP_INDEX_URL=old"})
    site = tmp_path / "site"
    (site / "docker/certificates").mkdir(parents=True)
    for name in ("worker", "optgrade_compat.py"):
        (site / name).symlink_to(ROOT / name)
    (site / "scripts").mkdir()
    script = shutil.copy(ROOT / "scripts/compose_downloads.py", site / "scripts")
    subprocess.run([sys.executable, "-IS", script], check=True)
    lines = (site / ".env").read_text().splitlines()
    assert [line for line in lines if line.startswith("PIP_INDEX")] == [f"PIP_INDEX_URL='{A}'"]
    proxy = "https_proxy='http://me:it%27s@localhost:1'"
    assert {"A=1", proxy, "OPTGRADE_BUILD_NETWORK='host'"} <= set(lines)
    assert PEM in (site / "docker/certificates/host.pem").read_text()


@pytest.mark.slow
def test_the_image_is_built_behind_a_proxy_and_no_layer_has_a_password(
    docker_sandbox, host, online, tmp_path
):
    library = campus.new_library(tmp_path)
    small, told = replace(online, requirements=(f"{library}==1",)), []
    with campus.proxy_for(tmp_path) as proxy, engine.connect() as api:
        conf = f"[global]\nindex-url = {campus.INDEX}\ncert = {tmp_path}/authority.pem"
        host({"HTTPS_PROXY": proxy, ".config/pip/pip.conf": conf})
        before = set(api.images(all=True, quiet=True))
        small.ensure(api, told.append)
        told.append(campus.layers_since(api, before))
        api.remove_image(small.tag)
    assert f"Collecting {library}==1" in told
    assert "run_pip.py /opt/venv/bin/pip install" in str(told)
    assert not campus.PASSWORDS.search(str(told))
