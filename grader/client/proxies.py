"""Which proxy a request goes through, by the environment or else the system's settings."""

import ipaddress
import os
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple
from urllib.request import getproxies, proxy_bypass

import httpx

from grader.client.errors import ClientError

# GNOME writes socks:// for SOCKS5. The proxy always resolves the site's name, as with socks5h://.
_SCHEMES = {"http": "http", "https": "https"} | dict.fromkeys(
    ("socks", "socks5", "socks5h"), "socks5"
)


class Proxy(NamedTuple):
    url: httpx.URL
    setting: str

    def __str__(self) -> str:
        """Without the password."""
        return f"the proxy {self.url.scheme}://{self.url.netloc.decode()} (from {self.setting})"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def proxy_for(site: httpx.URL) -> Proxy | None:
    """Only the setting that applies to `site` is read, so that no other can stand in the way."""
    # A proxy would carry the plain http meant for this computer over the network.
    if is_loopback(site.host):
        return None
    settings = getproxies()
    kind = next(filter(settings.get, (site.scheme, "all")), None)
    if kind is None or any(map(proxy_bypass, {site.host, site.netloc.decode()})):
        return None
    given = settings[kind]
    names = (name for name in os.environ if name.lower() == f"{kind}_proxy")
    setting = next((name for name in names if os.environ[name] == given), "the system's settings")
    return Proxy(_address(given.strip(), setting), setting)


def _address(given: str, setting: str) -> httpx.URL:
    """The messages never quote `given`, which may hold a password."""
    try:
        url = httpx.URL(given if "://" in given else f"http://{given}")
        # An @ beyond the host ends a password whose beginning was taken for the host.
        sound = url.host and (url.port or 0) in range(2**16) and "@" not in _after_host(url)
    except (httpx.InvalidURL, UnicodeError):
        sound = False
    if not sound:
        raise ClientError(
            f"The proxy in {setting} is not an address. Write it as http://HOST:PORT or "
            "http://USER:PASSWORD@HOST:PORT, with the password's signs percent-encoded."
        )
    if url.scheme not in _SCHEMES:
        raise ClientError(
            f"The proxy in {setting} is of the kind {url.scheme}://, which is not supported. "
            "Set HTTPS_PROXY to an http://, https:// or socks5:// proxy."
        )
    if _SCHEMES[url.scheme] == "socks5" and not find_spec("socksio"):
        raise ClientError(f"The SOCKS proxy in {setting} needs a package: pip install socksio")
    return url.copy_with(scheme=_SCHEMES[url.scheme])


def _after_host(url: httpx.URL) -> str:
    return url.raw_path.decode() + url.fragment


class Handshake:
    """Follows a request by httpcore's `trace`, to mend two things in its SOCKS handshake.

    That has no time limit, and its failures are none of httpx's exceptions.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds

    def __call__(self, event: str, facts: dict[str, Any]) -> None:
        if event == "socks.setup_socks5_connection.started":
            self.stream = facts["stream"]
            self.stream.read = partial(self.stream.read, timeout=self.seconds)
        elif event == "socks.setup_socks5_connection.failed":
            self.stream.close()
            if isinstance(error := facts["exception"], Exception):
                raise httpx.ProxyError(f"the SOCKS5 handshake failed: {error}")
