"""Which addresses this site may call. A platform names them, so they may lead anywhere."""

import ipaddress
import re
import socket
from contextlib import suppress
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.lti.wire.problems import PlatformError, Problem

MAX_URL = 1000
DEFAULT_PORTS = {"http": 80, "https": 443}
# Narrow, so that every parser finds the same host, and an origin can stand in a header.
_URL = re.compile(
    r"https?://([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?", re.I | re.A
)
_NAT64 = ipaddress.IPv6Network("64:ff9b::/96")


def origin_of(url: str) -> str:
    """Blank unless it is a plain http or https address."""
    if len(url) > MAX_URL or not _URL.fullmatch(url):
        return ""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        return ""
    suffix = "" if port in (None, DEFAULT_PORTS[parts.scheme]) else f":{port}"
    return f"{parts.scheme}://{f'[{host}]' if ':' in host else host}{suffix}"


def check_address(url: str, field: str) -> None:
    """What can be told without asking a name server."""
    if not origin_of(url):
        raise ValidationError({field: _("Give a whole address that begins with https://.")})
    if not may_call(url):
        refusal = _(
            "The address must be public and use https, "
            "unless the site's operator lists its host in OPTGRADE_LTI_PRIVATE_HOSTS."
        )
        raise ValidationError({field: refusal})


def may_call(url: str) -> bool:
    if not origin_of(url):
        return False
    parts = urlsplit(url)
    host = parts.hostname or ""
    if host in settings.OPTGRADE_LTI_PRIVATE_HOSTS:
        return True
    with suppress(ValueError):
        if not _is_public(host):
            return False
    return parts.scheme == "https" and host.rstrip(".").rpartition(".")[2] != "localhost"


def allowed_addresses(host: str) -> list[str]:
    """All that the name stands for, if every one may be called. Raises `OSError` for none."""
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except UnicodeError as error:
        raise PlatformError(Problem.ADDRESS, host) from error
    addresses = list(dict.fromkeys(str(each[4][0]) for each in found))
    if host not in settings.OPTGRADE_LTI_PRIVATE_HOSTS and not all(map(_is_public, addresses)):
        detail = f"{host} is private, and is not in OPTGRADE_LTI_PRIVATE_HOSTS."
        raise PlatformError(Problem.ADDRESS, detail)
    return addresses


def _is_public(text: str) -> bool:
    address = ipaddress.ip_address(text)
    if isinstance(address, ipaddress.IPv6Address):
        translated = ipaddress.IPv4Address(address.packed[-4:]) if address in _NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or translated or address
    return address.is_global and not (address.is_multicast or address.is_reserved)
