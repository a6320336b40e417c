"""Requests to the REST API, with every failure turned into a sentence."""

import ipaddress
import time
from collections.abc import Iterator
from typing import Any

import httpx

TIMEOUT_SECONDS = 60
# Long enough to ride out a restart of the server.
RETRY_PAUSES = (0.5, 1, 2, 4, 8)
_PASSING = (502, 503, 504)


class ClientError(Exception):
    pass


def server_url(given: str, *, allow_http: bool) -> str:
    try:
        url = httpx.URL(given if "://" in given else f"https://{given}")
    except httpx.InvalidURL as error:
        raise ClientError(f"{given} is not an address: {error}.") from None
    if url.scheme not in ("http", "https") or not url.host:
        raise ClientError(f"{given} is not an http:// or https:// address.")
    if url.scheme == "http" and not allow_http and not _is_loopback(url.host):
        raise ClientError("Plain http would show your password. Use https://, or --allow-http.")
    # The address of any page of the site will do.
    return f"{url.scheme}://{url.netloc.decode()}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Api:
    def __init__(self, url: str, token: str = "") -> None:
        self.url = url
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def call(self, method: str, path: str, *, retry: bool = False, **options: Any) -> Any:
        """`retry` is for requests that do no harm when repeated."""
        for pause in RETRY_PAUSES if retry else ():
            try:
                response = self._send(method, path, options)
            except ClientError:
                time.sleep(pause)
                continue
            if response.status_code not in _PASSING:
                return self._read(response)
            time.sleep(pause)
        return self._read(self._send(method, path, options))

    def _send(self, method: str, path: str, options: dict[str, Any]) -> httpx.Response:
        headers = self._headers | options.get("headers", {})
        try:
            return httpx.request(
                method,
                f"{self.url}/api/v1/{path}",
                timeout=TIMEOUT_SECONDS,
                **options | {"headers": headers},
            )
        except (httpx.HTTPError, UnicodeError) as error:
            raise ClientError(f"Cannot reach {self.url}: {error or 'no answer'}.") from None

    def _read(self, response: httpx.Response) -> Any:
        if response.is_redirect:
            target = response.headers.get("Location", "another address")
            raise ClientError(f"The server points to {target}. Log in with that site's address.")
        if response.status_code == httpx.codes.NO_CONTENT:
            return None
        try:
            body = response.json()
        except ValueError:
            raise ClientError(
                f"{self.url} answered {response.status_code}, and not as optgrade does."
            ) from None
        if response.is_success:
            return body
        again = " Run `optgrade login`." if response.status_code == 401 and self._headers else ""
        raise ClientError(" ".join(_sentences(body)) + again)


def _sentences(body: Any) -> Iterator[str]:
    if isinstance(body, dict | list):
        for part in body.values() if isinstance(body, dict) else body:
            yield from _sentences(part)
    else:
        yield str(body)
