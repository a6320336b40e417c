"""What is believed of a request's origin, and what a browser may do with the answer."""

import ipaddress
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponseBadRequest
from django.http.response import HttpResponseBase

Handler = Callable[[HttpRequest], HttpResponseBase]

POLICY = (
    "default-src 'self'; base-uri 'none'; form-action 'self'; object-src 'none'; "
    "frame-ancestors 'none'"
)
UNTRUSTED_PROXY = (
    "This request came through a proxy that the site was not told about. "
    "Its administrator must set OPTGRADE_TRUSTED_PROXIES.\n"
)


def trusted_proxies(get_response: Handler) -> Handler:
    """Make REMOTE_ADDR the visitor's address, if the site is known to be behind proxies."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if proxies := settings.OPTGRADE_TRUSTED_PROXIES:
            # Each proxy appends its peer. Anything further left is the visitor's own claim.
            hops = request.headers.get("X-Forwarded-For", "").split(",")
            with suppress(IndexError, ValueError):
                request.META["REMOTE_ADDR"] = str(ipaddress.ip_address(hops[-proxies].strip()))
        elif settings.SECURE_SSL_REDIRECT and request.headers.get("X-Forwarded-Proto") == "https":
            # A redirect to https would come back here for ever.
            return HttpResponseBadRequest(UNTRUSTED_PROXY, content_type="text/plain")
        return get_response(request)

    return middleware


def content_security_policy(get_response: Handler) -> Handler:
    """A response that has a policy of its own keeps it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware
