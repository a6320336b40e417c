"""The one way out: every request has a checked address, a time limit and a size limit."""

import socket
import time
from contextlib import suppress
from http import HTTPStatus
from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter
from requests.utils import select_proxy
from urllib3.connection import HTTPConnection, HTTPSConnection

from assignments.lti.wire.addresses import allowed_addresses, may_call, origin_of
from assignments.lti.wire.problems import PlatformError, Problem

# For connecting, and for each silence after it.
TIMEOUT_SECONDS = 10.0
# For an answer whose body trickles in.
ANSWER_SECONDS = 30.0
# A roster of 10,000 from a platform that ignores the size of a page.
MAX_BYTES = 8 * 2**20
BLOCK_BYTES = 2**16
MAX_REDIRECTS = 3
KEEPING_THE_BODY = (HTTPStatus.TEMPORARY_REDIRECT, HTTPStatus.PERMANENT_REDIRECT)


class GuardedSession(requests.Session):
    """It takes proxies and certificates from the environment, as any session does."""

    def __init__(self) -> None:
        super().__init__()
        self.max_redirects = MAX_REDIRECTS
        self.headers["User-Agent"] = "optgrade"
        # Without this, a line of ~/.netrc would replace the bearer token.
        self.auth = lambda request: request
        for scheme in ("http://", "https://"):
            self.mount(scheme, _Adapter())

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        if not resp.is_redirect:
            return None
        target = resp.headers["Location"]
        # After any other redirect a mark would go as a bare GET, and seem to have arrived.
        if resp.request.method != "GET" and resp.status_code not in KEEPING_THE_BODY:
            raise PlatformError(Problem.ELSEWHERE, target)
        return same_origin(resp.url, target)

    def rebuild_auth(self, prepared_request: Any, response: Any) -> None:
        """The origin is the same, so the token stays."""


def same_origin(url: str, link: str) -> str:
    """Where `link` leads from `url`. The token must go to no other site."""
    with suppress(ValueError):
        if origin_of(target := urljoin(url, link)) == origin_of(url):
            return target
    raise PlatformError(Problem.ELSEWHERE, link)


class _Connection(HTTPConnection):
    def _new_conn(self) -> socket.socket:
        """To the very address that was checked: asked twice, a name server may give another."""
        *others, last = allowed_addresses(self.host)
        for address in others:
            with suppress(OSError):
                return socket.create_connection((address, self.port), TIMEOUT_SECONDS)
        return socket.create_connection((last, self.port), TIMEOUT_SECONDS)


class _SecureConnection(_Connection, HTTPSConnection):
    pass


class _Pool(urllib3.HTTPConnectionPool):
    ConnectionCls = _Connection


class _SecurePool(urllib3.HTTPSConnectionPool):
    ConnectionCls = _SecureConnection


class _Adapter(HTTPAdapter):
    def init_poolmanager(self, *args: Any, **kwargs: Any) -> None:
        super().init_poolmanager(*args, **kwargs)
        self.poolmanager.pool_classes_by_scheme = {"http": _Pool, "https": _SecurePool}

    def send(self, request: Any, *args: Any, **options: Any) -> requests.Response:
        if not may_call(request.url):
            raise PlatformError(Problem.ADDRESS, origin_of(request.url) or request.url)
        host = urlsplit(request.url).hostname
        if select_proxy(request.url, options.get("proxies")):
            # The proxy connects. Behind one, outside names often cannot be resolved at all.
            with suppress(OSError):
                allowed_addresses(host)
        try:
            response = super().send(request, *args, **options | {"timeout": TIMEOUT_SECONDS})
            with response:
                response._content = _body(response)
                response._content_consumed = True
        except (OSError, urllib3.exceptions.HTTPError) as error:
            raise PlatformError(Problem.UNREACHABLE, f"{host}: {_cause(error)}") from error
        return response


def _body(response: requests.Response) -> bytes:
    body, deadline = bytearray(), time.monotonic() + ANSWER_SECONDS
    while block := response.raw.read1(BLOCK_BYTES, decode_content=True):
        body += block
        if len(body) > MAX_BYTES:
            raise PlatformError(Problem.UNREADABLE, f"Over {MAX_BYTES} bytes.")
        if time.monotonic() > deadline:
            raise TimeoutError("timed out")
    return bytes(body)


def _cause(error: BaseException) -> BaseException:
    """The outer errors quote the whole address, which may hold a token."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return error
