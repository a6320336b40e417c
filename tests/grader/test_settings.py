import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu import Connection

from grader import environment

ROOT = Path(__file__).parents[2]
VISITS = """
import json
from django.test import Client

def visit(path, host="grader.example.com", **headers):
    response = Client().get(path, headers={"Host": host, **headers})
    secure = [name for name, cookie in response.cookies.items() if cookie["secure"]]
    return {"status": response.status_code, "secure": secure, **response.headers}

print(json.dumps({
    "plain": visit("/sign-in/"),
    "proxied": visit("/sign-in/", **{"X-Forwarded-Proto": "https"}),
    "stranger": visit("/sign-in/", "other.example.com", **{"X-Forwarded-Proto": "https"}),
    "health": visit("/healthz", "127.0.0.1:8000"),
}))
"""


@pytest.fixture
def manage(tmp_path):
    def manage(*arguments, **variables):
        env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), **variables}
        command = [sys.executable, ROOT / "manage.py", *arguments]
        done = subprocess.run(command, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return manage


def test_the_deployment_check_is_clean_with_nothing_set(manage):
    assert manage("check", "--deploy") == "System check identified no issues (0 silenced).\n"


@pytest.mark.slow
def test_behind_a_tls_proxy(manage):
    variables = {
        "OPTGRADE_PUBLIC_URL": "https://grader.example.com",
        "OPTGRADE_TRUSTED_PROXIES": "1",
    }
    seen = json.loads(manage("shell", "-v0", "-c", VISITS, **variables))
    assert seen["plain"]["Location"] == "https://grader.example.com/sign-in/"
    assert (seen["proxied"]["status"], seen["proxied"]["secure"]) == (200, ["csrftoken"])
    assert "max-age=31536000" in seen["proxied"]["Strict-Transport-Security"]
    assert seen["stranger"]["status"] == 400
    assert seen["health"]["status"] == 200


def test_an_untrusted_proxy_is_named(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    response = client.get("/sign-in/", headers={"X-Forwarded-Proto": "https"})
    assert response.status_code == 400
    assert "OPTGRADE_TRUSTED_PROXIES" in response.text


@pytest.mark.parametrize("path", ["/sign-in/", "/nothing/", "/api/v1/me/"])
def test_every_answer_has_the_policy(client, db, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy


@pytest.mark.parametrize(
    ("url", "site"),
    [
        ("", (True, [], [])),
        ("HTTPS://Grader.example:443/", (True, ["grader.example"], ["https://grader.example"])),
        ("http://[::1]:8000", (False, ["[::1]"], ["http://[::1]:8000"])),
    ],
)
def test_public_url(monkeypatch, url, site):
    monkeypatch.setenv("OPTGRADE_PUBLIC_URL", url)
    assert environment.public_site() == site


@pytest.mark.parametrize("url", ["a.example", "ftp://a", "https://a/b", "https://a:x", "http://["])
def test_bad_public_url(monkeypatch, url):
    monkeypatch.setenv("OPTGRADE_PUBLIC_URL", url)
    with pytest.raises(ImproperlyConfigured, match="OPTGRADE_PUBLIC_URL"):
        environment.public_site()


def test_trusted_domains(monkeypatch):
    monkeypatch.setenv("OPTGRADE_OIDC_TRUSTED_DOMAINS", "Example.edu, @students.example.edu")
    domains = environment.trusted_domains("https://idp.example.com/1234/v2.0")
    assert domains == ["example.edu", "students.example.edu"]
    for issuer in ("", "https://idp.example.com/common/v2.0"):
        with pytest.raises(ImproperlyConfigured, match="OPTGRADE_OIDC_ISSUER"):
            environment.trusted_domains(issuer)
    monkeypatch.setenv("OPTGRADE_OIDC_TRUSTED_DOMAINS", "*.example.edu")
    with pytest.raises(ImproperlyConfigured, match="whole domains"):
        environment.trusted_domains("https://idp.example.com")


def test_passwords_come_from_files(monkeypatch, tmp_path):
    (tmp_path / "password").write_text("p@ss/w:rd#%41\n")
    monkeypatch.setenv("OPTGRADE_DATABASE_PASSWORD_FILE", str(tmp_path / "password"))
    monkeypatch.setenv("OPTGRADE_BROKER_PASSWORD_FILE", str(tmp_path / "password"))
    monkeypatch.setenv("DATABASE_URL", "postgres://optgrade@db/optgrade?connect_timeout=15")
    database = environment.database(tmp_path / "unused")
    broker = Connection(environment.broker_url("redis://broker:6379/0"))
    assert database["PASSWORD"] == broker.password == "p@ss/w:rd#%41"
    assert (broker.hostname, broker.port) == ("broker", 6379)
    assert (database["OPTIONS"]["connect_timeout"], database["OPTIONS"]["keepalives"]) == (15, 1)


@pytest.mark.parametrize(
    ("value", "name", "cause"),
    [("", "absent", "cannot be read"), ("", "empty", "empty file"), ("x", "empty", "not both")],
)
def test_a_bad_secret_file_is_never_passed_over(monkeypatch, tmp_path, value, name, cause):
    (tmp_path / "empty").write_text("\n")
    monkeypatch.setenv("SAMPLE", value)
    monkeypatch.setenv("SAMPLE_FILE", str(tmp_path / name))
    with pytest.raises(ImproperlyConfigured, match=cause):
        environment.secret("SAMPLE")
