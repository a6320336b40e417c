"""Any password reaches its service as it was meant, and no refusal shows any of it."""

import traceback
import warnings
from pathlib import Path
from urllib.parse import quote

import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu import Connection
from redis.connection import parse_url

from grader import environment

SIGNS = [*"#/?@:%[] ;&=+$,\\'\"", "://", "%zz", "%ff", "%00", "[::1]", "@x/y?z=#"]
PASSWORDS = [shape.format(sign) for sign in SIGNS for shape in ("Qq{}Zz", "12{}", "{}x")]


def database():
    config = environment.database(Path("unused"))
    return config["USER"], config["PASSWORD"], config["HOST"], config["PORT"]


def broker():
    url = environment.broker_url("")
    celery, direct = Connection(url), parse_url(url)
    assert (direct["password"], direct["host"]) == (celery.password, celery.hostname)
    return celery.userid, celery.password, celery.hostname, celery.port


def mail():
    config = environment.mail()
    return tuple(config[f"EMAIL_{key}"] for key in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT"))


SERVICES = {
    "DATABASE_URL": ("postgres://{}@db.example:1234/optgrade?application_name=a@b", database),
    "REDIS_URL": ("redis://{}@db.example:1234/0", broker),
    "EMAIL_URL": ("smtp+tls://{}@db.example:1234", mail),
}


@pytest.mark.parametrize("name", SERVICES)
def test_a_password_may_be_raw_or_escaped(monkeypatch, name):
    shape, read = SERVICES[name]
    for password in PASSWORDS:
        for written in (password, quote(password, safe="")):
            monkeypatch.setenv(name, shape.format(f"me@example.edu:{written}"))
            assert read() == ("me@example.edu", password, "db.example", 1234), written


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("sqlite:////srv/a@b/db", {"NAME": "/srv/a@b/db"}),
        ("sqlite://:memory:", {"NAME": ":memory:"}),
        ("postgres://u:p@[::1]:5/db", {"HOST": "::1", "PORT": 5}),
        ("postgres://u:p@a:5,b:6/db", {"HOST": "a,b", "PORT": "5,6"}),
        ("postgres://u@/db?host=/run/a@b", {"USER": "u", "PASSWORD": "", "NAME": "db"}),
        ("postgres://db/a%40b?user=u@x&password=p:@q", {"HOST": "db", "NAME": "a@b"}),
        (" postgres://u:%D1%97%25@db/x\n", {"PASSWORD": "ї%"}),
    ],
)
def test_other_forms_of_a_database_keep_their_meaning(monkeypatch, url, expected):
    monkeypatch.setenv("DATABASE_URL", url)
    assert expected.items() <= environment.database(Path("unused")).items()


@pytest.mark.parametrize(
    "url",
    [
        "redis+socket:///run/user@1000/a b.sock?virtual_host=1",
        "redis+socket://:p%23@/run/redis.sock",
        "redis://:p@a:1/0;redis://:q@b:2/0",
    ],
)
def test_other_forms_of_a_broker_are_left_as_they_are(monkeypatch, url):
    monkeypatch.setenv("REDIS_URL", url)
    assert environment.broker_url("") == url


def refused(monkeypatch, name, url, read):
    monkeypatch.setenv(name, url)
    with warnings.catch_warnings(action="error"), pytest.raises(ImproperlyConfigured) as caught:
        read()
    said = "".join(traceback.format_exception(caught.value))
    assert name in str(caught.value) and "Qq" not in said and "Zz" not in said, url


@pytest.mark.parametrize("name", SERVICES)
def test_a_refusal_names_the_variable_and_nothing_of_the_password(monkeypatch, name):
    shape, read = SERVICES[name]
    whole = shape.format("me:Qq#Zz")
    slips = [("://", ""), ("://", ":/"), ("://", ":///"), ("1234", "port"), ("1234", "99999")]
    slips += [("@db", "db"), ("db.example", "[db"), ("db.example", "[db]")]
    cut_short = whole.partition("#")[0]
    for url in (*(whole.replace(*slip) for slip in slips), cut_short, f'"{whole}"'):
        refused(monkeypatch, name, url, read)


@pytest.mark.parametrize(
    ("name", "url", "read"),
    [
        ("DATABASE_URL", "postgres://me:Qq@Zz", database),
        ("DATABASE_URL", "sqlite://me:Qq@db/x", database),
        ("DATABASE_URL", "other://me:Qq@db/x", database),
        ("EMAIL_URL", "other://me:Qq@mail", mail),
        ("EMAIL_URL", "smtp://me:QqїZz@mail", mail),
        ("OPTGRADE_PUBLIC_URL", "https://me:Qq#Zz@a.example", environment.public_site),
    ],
)
def test_what_one_setting_refuses(monkeypatch, name, url, read):
    refused(monkeypatch, name, url, read)


@pytest.mark.slow
def test_the_doctor_starts_with_such_passwords_and_shows_none(optgrade, tmp_path):
    secret = "Qq#/?@:%[ Zz"
    result = optgrade(
        *("doctor", "--no-sandbox"),
        DATABASE_URL=f"postgres://me:{secret}@/absent?host={tmp_path}",
        REDIS_URL=f"redis+socket://:{secret}@{tmp_path}/absent.sock",
        EMAIL_URL=f"smtp://me:{secret}@mail.example:587",
    )
    said = result.stdout + result.stderr
    failures = [line.split()[1] for line in said.splitlines() if line.startswith("failed")]
    assert failures == ["broker", "database"], said
    assert "Qq" not in said and "Zz" not in said
