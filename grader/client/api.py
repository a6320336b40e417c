"""Requests to the REST API, with every failure turned into a sentence."""

import re
import ssl
import time
import uuid
from collections.abc import Iterator
from typing import Any, TypeVar

import httpx

from grader.client import answers, certificates
from grader.client.errors import ClientError, NoAnswer, NotSignedIn, OtherVersion, Unreachable
from grader.client.proxies import Handshake, is_loopback, proxy_for
from grader.client.terminal import command_name

Answer = TypeVar("Answer", bound=answers.Answer)

TIMEOUT_SECONDS = 60
# Long enough to ride out a restart of the server.
RETRY_PAUSES = (0.5, 1, 2, 4, 8)
_LONGEST_REFUSAL = 1000
_KEY = "Idempotency-Key"


def server_url(given: str, *, allow_http: bool) -> str:
    url = _parsed(given)
    if url.scheme == "http" and not allow_http and not is_loopback(url.host):
        raise ClientError("Plain http would show your password. Use https://, or --allow-http.")
    if not 0 <= (url.port or 0) < 2**16:
        raise ClientError(f"{given} is not an address: there is no port {url.port}.")
    # The address of any page of the site will do.
    return f"{url.scheme}://{url.netloc.decode()}"


def _parsed(given: str) -> httpx.URL:
    try:
        url = httpx.URL(given if "://" in given else f"https://{given}")
        if url.scheme in ("http", "https") and url.host:
            return url
    except (httpx.InvalidURL, UnicodeError) as error:
        raise ClientError(f"{given} is not an address: {error}.") from None
    raise ClientError(f"{given} is not an http:// or https:// address.")


class Api:
    def __init__(self, url: str, token: str = "") -> None:
        # httpx would refuse such a header too, but with the token in its message.
        if not re.fullmatch(r"[!-~]*", token):
            raise ClientError("The token has characters that no token has. Copy it again.")
        self.url = url
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._echoes_keys = False
        site = _parsed(url)
        proxy = proxy_for(site)
        self._where = f"{url} through {proxy}" if proxy else url
        tls_proxy = proxy is not None and proxy.url.scheme == "https"
        # Without TLS no certificate setting is read, and so none can be at fault.
        needs_tls = site.scheme == "https" or tls_proxy
        self._trust = (
            certificates.trusted() if needs_tls else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        )
        proxy_trust = self._trust if tls_proxy else None
        self._proxy = httpx.Proxy(proxy.url, ssl_context=proxy_trust) if proxy else None

    def speak(self, language: str) -> None:
        """Ask for findings and refusals in this language. The site falls back on English."""
        if re.fullmatch(r"[a-z]{2}", language):
            self._headers["Accept-Language"] = language

    def get(self, shape: type[Answer], path: str, *, retry: bool = True, **query: Any) -> Answer:
        return self._read(shape, self._get(path, query, retry))

    def download(self, path: str, media_type: str, **query: Any) -> bytes:
        response = self._get(path, query, retry=True)
        if not response.headers.get("Content-Type", "").startswith(media_type):
            raise OtherVersion(self.url)
        return response.content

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

    def _get(self, path: str, query: dict[str, Any], retry: bool) -> httpx.Response:
        for pause in RETRY_PAUSES if retry else ():
            try:
                return self._send("GET", path, params=query)
            except (NoAnswer, Unreachable):
                time.sleep(pause)
        return self._send("GET", path, params=query)

    def _send(self, method: str, path: str, key: str = "", **options: Any) -> httpx.Response:
        # Every request has a key, so that support is known before the first upload.
        key = key or str(uuid.uuid4())
        try:
            with httpx.Client(verify=self._trust, proxy=self._proxy, trust_env=False) as client:
                response = client.request(
                    method,
                    f"{self.url}/api/v1/{path}",
                    headers=self._headers | {_KEY: key},
                    timeout=TIMEOUT_SECONDS,
                    follow_redirects=False,
                    extensions={"trace": Handshake(TIMEOUT_SECONDS)},
                    **options,
                )
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            if reason := certificates.distrust_in(error):
                raise ClientError(
                    f"Cannot trust the certificate of {self._where}: {reason}. If your university "
                    "or network has its own authority, name its PEM file in SSL_CERT_FILE."
                ) from None
            raise Unreachable(f"Cannot reach {self._where}: {_cause(error)}.") from None
        except httpx.HTTPError as error:
            raise NoAnswer(f"No answer from {self._where}: {_cause(error)}.") from None
        except (httpx.InvalidURL, OSError, UnicodeError) as error:
            raise ClientError(f"Cannot send to {self._where}: {_cause(error)}.") from None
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
        status = f"{response.status_code} {response.reason_phrase}"
        reason = reason or f"{self._where} answered {status}."
        if response.status_code == httpx.codes.UNAUTHORIZED:
            advice = (
                f" Run `{command_name.get()} login`." if "Authorization" in self._headers else ""
            )
            return NotSignedIn(reason + advice)
        if response.status_code == httpx.codes.TOO_MANY_REQUESTS:
            return Unreachable(reason)
        return NoAnswer(reason) if response.is_server_error else ClientError(reason)

    def _read(self, shape: type[Answer], response: httpx.Response) -> Answer:
        try:
            return answers.read(shape, response.json())
        except (TypeError, ValueError, RecursionError):
            raise OtherVersion(self.url) from None


def _cause(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__


def _sentences(body: Any) -> Iterator[str]:
    if isinstance(body, dict | list):
        for part in body.values() if isinstance(body, dict) else body:
            yield from _sentences(part)
    else:
        yield str(body)
