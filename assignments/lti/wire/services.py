"""A platform's services, through pylti1p3. Whatever goes wrong is a `PlatformError`."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

import requests
from django.core.cache import cache
from pylti1p3.contrib.django.service_connector import DjangoServiceConnector
from pylti1p3.exception import LtiServiceException
from pylti1p3.registration import Registration

from assignments.lti.wire.problems import FINAL, PlatformError, Problem
from assignments.lti.wire.transport import GuardedSession, same_origin

SEND_SCORES = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
EDIT_COLUMNS = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem"
READ_COLUMNS = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem.readonly"
READ_ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
# 20,000 members, at Canvas's 50 a page.
MAX_PAGES = 400
DOWN = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS, 502, 503, 504)
_LINK = re.compile(r"<([^<>]*)>([^<]*)")
_IS_NEXT = re.compile(r"""\brel\s*=\s*["']?[^"';,]*\bnext\b""", re.IGNORECASE)


class Connector(DjangoServiceConnector):
    """`before` is called ahead of each request, and may raise to stop it."""

    def __init__(self, registration: Registration, before: Callable[[], None] = lambda: None):
        super().__init__(registration, GuardedSession())
        self._before = before

    def close(self) -> None:
        self._requests_session.close()

    def make_service_request(self, scopes: Sequence[str], url: str, **options: Any) -> Any:
        self._before()
        options["case_insensitive_headers"] = True
        try:
            return self._ask(scopes, url, options)
        except _TokenRefused:
            # The platform may have forgotten it, as after a restart.
            cache.delete(self._get_cache_key(self._scope_key(scopes)))
        return self._ask(scopes, url, options)

    def _ask(self, scopes: Sequence[str], url: str, options: dict[str, Any]) -> Any:
        with asking():
            try:
                return super().make_service_request(scopes, url, **options)
            except requests.JSONDecodeError as error:
                # A score's receipt may be a plain "OK". A page comes from something in the way.
                if not options.get("is_post") or "<" in error.doc:
                    raise
                return {"headers": {}, "body": None}

    def get_access_token(self, scopes: Sequence[str]) -> str:
        """A refusal here is about the registration, and never about one mark."""
        try:
            with asking():
                token = super().get_access_token(scopes)
        except PlatformError as error:
            is_refusal = error.problem in (*FINAL, Problem.STALE)
            problem = Problem.ACCESS if is_refusal else error.problem
            problem = Problem.BUSY if problem == Problem.FAULT else problem
            raise PlatformError(problem, error.detail, error.retry_after) from error
        except (KeyError, TypeError, OverflowError) as error:
            raise PlatformError(Problem.UNREADABLE, "No access token.") from error
        return token

    def pages(self, scope: str, url: str, accept: str) -> Iterator[Any]:
        """The body of each. It raises unless it has reached the last."""
        seen: set[str] = set()
        while url:
            if url in seen or len(seen) == MAX_PAGES:
                raise PlatformError(Problem.UNREADABLE, "Its pages never end.")
            seen.add(url)
            answer = self.make_service_request([scope], url, accept=accept)
            yield answer["body"]
            # The library finds only one spelling of this link, and would end a roster early.
            links = _LINK.findall(answer["headers"].get("Link", ""))
            following = [link for link, rest in links if _IS_NEXT.search(rest)]
            url = same_origin(url, following[0]) if following else ""

    def put(self, scope: str, url: str, text: str, content_type: str) -> None:
        self._before()
        token = self.get_access_token([scope])
        headers = {"Authorization": f"Bearer {token}", "Content-Type": content_type}
        with asking():
            response = self._requests_session.put(url, text, headers=headers)
        if not response.ok:
            raise _failure(response)

    def _scope_key(self, scopes: Iterable[str]) -> str:
        """The library's leaves out the client id, and gives one institution another's token."""
        own = self._registration
        parts = [own.get_issuer(), own.get_client_id(), own.get_auth_token_url(), *sorted(scopes)]
        return hashlib.sha256(ascii(parts).encode()).hexdigest()

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        if not re.fullmatch(r"[!-~]+", access_token):
            raise PlatformError(Problem.UNREADABLE, "No access token.")
        super()._cache_access_token(scope_key, access_token, float(expires_in or 0))


def fetch_object(url: str, token: str = "", posted: Any = None) -> dict[str, Any]:
    """A JSON object that needs no access token of ours."""
    headers = {"Accept": "application/json"} | (
        {"Authorization": f"Bearer {token}"} if token else {}
    )
    with GuardedSession() as session, asking():
        response = session.request("POST" if posted else "GET", url, headers=headers, json=posted)
        if not response.ok:
            raise _failure(response)
        body = response.json()
    if not isinstance(body, dict):
        raise PlatformError(Problem.UNREADABLE, "No JSON object.")
    return body


class _TokenRefused(PlatformError):
    pass


@contextmanager
def asking() -> Iterator[None]:
    try:
        yield
    except LtiServiceException as error:
        raise _failure(error.response) from error
    except requests.TooManyRedirects as error:
        raise PlatformError(Problem.ELSEWHERE, error) from error
    except (requests.RequestException, ValueError, RecursionError) as error:
        # Its words may quote a header, and so a token.
        raise PlatformError(Problem.UNREADABLE, type(error).__name__) from error


def _failure(response: requests.Response) -> PlatformError:
    status = response.status_code
    said = re.sub(r"<[^<>]*>", " ", response.content[:2000].decode(errors="replace"))
    detail = f"HTTP {status}: {said.strip() or response.reason}"
    if status == HTTPStatus.UNAUTHORIZED:
        return _TokenRefused(Problem.ACCESS, detail)
    # Canvas may say 403 where others say 429.
    if status in DOWN or (status == HTTPStatus.FORBIDDEN and "rate limit" in said.lower()):
        wait = response.headers.get("Retry-After", "")
        return PlatformError(Problem.BUSY, detail, int(wait[:6]) if wait.isdecimal() else 0)
    if status == HTTPStatus.CONFLICT or (status == 400 and "timestamp" in said.lower()):
        return PlatformError(Problem.STALE, detail)
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        return PlatformError(Problem.GONE, detail)
    if response.ok:
        return PlatformError(Problem.UNREADABLE, detail)
    return PlatformError(Problem.FAULT if status >= 500 else Problem.REFUSED, detail)
