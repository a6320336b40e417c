"""Requests to the REST API, with every failure turned into a sentence."""

import ipaddress
import re
import time
import uuid
from collections.abc import Iterator
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel

Answer = TypeVar("Answer", bound=BaseModel)

TIMEOUT_SECONDS = 60
# Long enough to ride out a restart of the server.
RETRY_PAUSES = (0.5, 1, 2, 4, 8)
_LONGEST_REFUSAL = 1000
_KEY = "Idempotency-Key"


class ClientError(Exception):
    """A failure, worded for the person at the terminal. It may quote the server."""


class NoAnswer(ClientError):
    """The server may or may not have acted on the request."""


class Unreachable(ClientError):
    """The server did not act on the request, but may do so later."""


class NotSignedIn(ClientError):
    """The server knows no such token or password."""


def server_url(given: str, *, allow_http: bool) -> str:
    try:
        url = httpx.URL(given if "://" in given else f"https://{given}")
    except httpx.InvalidURL as error:
        raise ClientError(f"{given} is not an address: {error}.") from None
    if url.scheme not in ("http", "https") or not url.host:
        raise ClientError(f"{given} is not an http:// or https:// address.")
    if url.scheme == "http" and not allow_http and not _is_loopback(url.host):
        raise ClientError("Plain http would show your password. Use https://, or --allow-http.")
    if not 0 <= (url.port or 0) < 2**16:
        raise ClientError(f"{given} is not an address: there is no port {url.port}.")
    # The address of any page of the site will do.
    return f"{url.scheme}://{url.netloc.decode()}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Api:
    def __init__(self, url: str, token: str = "") -> None:
        # httpx would refuse such a header too, but with the token in its message.
        if not re.fullmatch(r"[!-~]*", token):
            raise ClientError("The token has characters that no token has. Copy it again.")
        self.url = url
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._echoes_keys = False

    def get(self, shape: type[Answer], path: str, *, retry: bool = True, **query: Any) -> Answer:
        for pause in RETRY_PAUSES if retry else ():
            try:
                return self._read(shape, self._send("GET", path, params=query))
            except (NoAnswer, Unreachable):
                time.sleep(pause)
        return self._read(shape, self._send("GET", path, params=query))

    def post(self, shape: type[Answer], path: str, **options: Any) -> Answer:
        """A repeat could cost an attempt, so only a server that has echoed a key gets one."""
        key = str(uuid.uuid4())
        pauses = list(RETRY_PAUSES if self._echoes_keys else ())
        in_doubt: NoAnswer | None = None
        while True:
            try:
                return self._read(shape, self._send("POST", path, key, **options))
            except (NoAnswer, Unreachable) as error:
                in_doubt = error if isinstance(error, NoAnswer) else in_doubt
                if not pauses:
                    raise in_doubt or error from None
            time.sleep(pauses.pop(0))

    def delete(self, path: str) -> None:
        self._send("DELETE", path)

    def _send(self, method: str, path: str, key: str = "", **options: Any) -> httpx.Response:
        # Every request has a key, so that support is known before the first upload.
        key = key or str(uuid.uuid4())
        try:
            response = httpx.request(
                method,
                f"{self.url}/api/v1/{path}",
                headers=self._headers | {_KEY: key},
                timeout=TIMEOUT_SECONDS,
                follow_redirects=False,
                # A proxy would carry the plain http meant for this computer over the network.
                trust_env=not _is_loopback(httpx.URL(self.url).host),
                **options,
            )
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            raise Unreachable(f"Cannot reach {self.url}: {_cause(error)}.") from None
        except httpx.HTTPError as error:
            raise NoAnswer(f"No answer from {self.url}: {_cause(error)}.") from None
        except (httpx.InvalidURL, OSError, UnicodeError) as error:
            raise ClientError(f"Cannot send to {self.url}: {_cause(error)}.") from None
        if not response.is_success:
            raise self._refusal(response)
        self._echoes_keys = response.headers.get(_KEY) == key
        return response

    def _refusal(self, response: httpx.Response) -> ClientError:
        if response.is_redirect:
            target = response.headers.get("Location", "another address")
            return ClientError(f"The server points to {target}. Log in with that site's address.")
        try:
            reason = " ".join(_sentences(response.json()))[:_LONGEST_REFUSAL]
        except (ValueError, RecursionError):
            reason = ""
        reason = reason or f"{self.url} answered {response.status_code} {response.reason_phrase}."
        if response.status_code == httpx.codes.UNAUTHORIZED:
            return NotSignedIn(f"{reason} Run `optgrade login`." if self._headers else reason)
        if response.status_code == httpx.codes.TOO_MANY_REQUESTS:
            return Unreachable(reason)
        return NoAnswer(reason) if response.is_server_error else ClientError(reason)

    def _read(self, shape: type[Answer], response: httpx.Response) -> Answer:
        try:
            return shape.model_validate(response.json())
        except (ValueError, RecursionError):
            raise ClientError(
                f"{self.url} does not answer as this version of optgrade expects. "
                "Check the address, or update optgrade."
            ) from None


def _cause(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__


def _sentences(body: Any) -> Iterator[str]:
    if isinstance(body, dict | list):
        for part in body.values() if isinstance(body, dict) else body:
            yield from _sentences(part)
    else:
        yield str(body)
