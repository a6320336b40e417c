"""Reads the settings that need more than a cast, and names the variable when one is wrong."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from grader.service_urls import escaped, refusal

# Web and worker processes write at once: a deferred transaction would fail, not wait.
SQLITE_OPTIONS = {
    "init_command": "PRAGMA journal_mode=WAL",
    "transaction_mode": "IMMEDIATE",
    "timeout": 20,
}
# Left to the system, a connection to a host that has vanished hangs for a quarter of an hour.
POSTGRESQL_OPTIONS = {
    "connect_timeout": 5,
    "keepalives": 1,
    "keepalives_idle": 10,
    "keepalives_interval": 3,
    "keepalives_count": 3,
    "tcp_user_timeout": 20_000,
}


class Site(NamedTuple):
    https: bool
    hosts: list[str]
    origins: list[str]


def secret(name: str) -> str:
    """The variable `name`, or the text of the file that `name`_FILE points to, or nothing."""
    value, path = os.environ.get(name, ""), os.environ.get(f"{name}_FILE")
    if not path:
        return value
    if value:
        raise ImproperlyConfigured(f"Set {name} or {name}_FILE, not both.")
    try:
        value = Path(path).read_text(encoding="utf-8").strip()
    except (OSError, UnicodeError) as error:
        raise ImproperlyConfigured(f"{name}_FILE cannot be read: {error}.") from None
    if not value:
        raise ImproperlyConfigured(f"{name}_FILE names an empty file: {path}.")
    return value


def whole_number(name: str, default: int) -> int:
    given = os.environ.get(name, "").strip() or str(default)
    if not given.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, 0 or more, not {given!r}.")
    return int(given)


def trusted_domains(issuer: str) -> list[str]:
    """The domains whose addresses the sign-in provider need not call verified."""
    name = "OPTGRADE_OIDC_TRUSTED_DOMAINS"
    given = os.environ.get(name, "").lower().replace(",", " ").split()
    domains = [each.removeprefix("@") for each in given]
    for domain in domains:
        if not re.fullmatch(r"[\w-]+(\.[\w-]+)+", domain):
            raise ImproperlyConfigured(
                f"{name} must list whole domains, such as example.edu, not {domain!r}."
            )
    if domains and not issuer:
        raise ImproperlyConfigured(f"{name} needs OPTGRADE_OIDC_ISSUER.")
    if domains and {"common", "organizations", "consumers"} & set(issuer.lower().split("/")):
        raise ImproperlyConfigured(
            f"{name} needs an OPTGRADE_OIDC_ISSUER with your own tenant's ID in it. "
            "At a shared one, anybody's tenant can claim your addresses."
        )
    return domains


def host_names(name: str) -> list[str]:
    """Names or IP addresses, as they stand in a URL."""
    hosts = [
        each.strip("[]") for each in os.environ.get(name, "").lower().replace(",", " ").split()
    ]
    for host in hosts:
        if not re.fullmatch(r"[a-z0-9_.-]+|[0-9a-f]*(:[0-9a-f]*){2,}", host):
            raise ImproperlyConfigured(
                f"{name} must list hosts with no scheme or port, such as moodle.example.edu, "
                f"not {host!r}."
            )
    return hosts


def public_site() -> Site:
    """Only an explicit http:// address gives up HTTPS."""
    given = os.environ.get("OPTGRADE_PUBLIC_URL", "").strip()
    if not given:
        return Site(https=True, hosts=[], origins=[])
    shown = "an address with a user's name" if "@" in given else repr(given)
    wrong = ImproperlyConfigured(
        f"OPTGRADE_PUBLIC_URL must be like https://grader.example.com, with no path, not {shown}."
    )
    try:
        url = urlsplit(given)
        name, port = (url.hostname or "").encode("idna").decode(), url.port
    except ValueError:
        raise wrong from None
    extra = url.path.strip("/") or url.query or url.fragment or url.username
    if url.scheme not in ("http", "https") or not name or extra:
        raise wrong
    https = url.scheme == "https"
    host = f"[{name}]" if ":" in name else name
    # A browser leaves the scheme's own port out of the origin that it sends.
    suffix = "" if port in (None, 443 if https else 80) else f":{port}"
    return Site(https, [host], [f"{url.scheme}://{host}{suffix}"])


def database(sqlite_file: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    config: dict[str, Any] = (
        _database_in(url) if url else {"ENGINE": "django.db.backends.sqlite3", "NAME": sqlite_file}
    )
    defaults: dict[str, Any] = {
        "django.db.backends.sqlite3": SQLITE_OPTIONS,
        "django.db.backends.postgresql": POSTGRESQL_OPTIONS,
    }
    if config["ENGINE"] not in defaults:
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    config["OPTIONS"] = defaults[config["ENGINE"]] | config.get("OPTIONS", {})
    if password := secret("OPTGRADE_DATABASE_PASSWORD"):
        config["PASSWORD"] = password
    return {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True} | config


def _database_in(given: str) -> dict[str, Any]:
    url = escaped("DATABASE_URL", given)
    # The library would warn of it, password and all.
    if re.match("sqlite://[^/]*@", url, re.IGNORECASE):
        raise refusal("DATABASE_URL")
    try:
        config: dict[str, Any] = environ.Env.db_url_config(url)
    except ValueError:
        raise refusal("DATABASE_URL") from None
    # With no name, the address may have been cut short inside its password.
    if not (config["NAME"] or "service" in config.get("OPTIONS", ())):
        raise refusal("DATABASE_URL")
    return config


def mail() -> dict[str, Any]:
    """Django's EMAIL_ settings, or none."""
    if not (given := secret("EMAIL_URL")):
        return {}
    url = escaped("EMAIL_URL", given)
    try:
        config: dict[str, Any] = environ.Env.email_url_config(url)
    except (ValueError, ImproperlyConfigured):
        raise refusal("EMAIL_URL") from None
    # smtplib would fail on each letter, with an error that holds the whole password.
    if not f"{config['EMAIL_HOST_USER']}{config['EMAIL_HOST_PASSWORD']}".isascii():
        raise ImproperlyConfigured(
            "The user and the password in EMAIL_URL must be ASCII, or Python cannot sign in with "
            "them. If the password has a % of its own, write it as %25."
        )
    return config


def broker_url(default: str) -> str:
    given = os.environ.get("REDIS_URL")
    given = escaped("REDIS_URL", given) if given else default
    password = secret("OPTGRADE_BROKER_PASSWORD")
    if not password:
        return given
    url = urlsplit(given)
    place = url.netloc.rpartition("@")[2]
    return url._replace(netloc=f"{url.username or ''}:{quote(password, safe='')}@{place}").geturl()
