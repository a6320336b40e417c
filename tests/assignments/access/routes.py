"""The product's routes as its URLconf gives them, and a person's way to call one."""

import re

from django.conf import settings
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from rest_framework.test import APIClient

from assignments.accounts.tokens import issue_token

UNKNOWN_API_ROUTE = "api:"


def all_routes(patterns=None, namespace=""):
    """Each route's name, with the names of its arguments."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from all_routes(each.url_patterns, inner)
        else:
            yield namespace + (each.name or ""), list(each.pattern.regex.groupindex)


def url_of(route, values):
    if route == UNKNOWN_API_ROUTE:
        return "/api/v1/nothing/"
    return reverse(route, args=values)


def is_api(route):
    return route.startswith("api:")


def text_of(response):
    """All that the caller receives, with the random CSRF tokens left out."""
    body = response.getvalue().decode(errors="replace")
    return re.sub(r'"[A-Za-z0-9]{64}"', '""', f"{dict(response.headers)}\n{body}")


class Caller:
    """Starts each request with the same cookies, so that no cookie outlives a rollback."""

    def __init__(self, user):
        self.client, self.cookies, self.headers = APIClient(), {}, {}
        if user:
            browser = Client()
            browser.force_login(user)
            self.cookies = {settings.SESSION_COOKIE_NAME: browser.session.session_key}
            self.headers = {"Authorization": f"Bearer {issue_token(user)[1]}"}

    def send(self, method, url, data=None, language="en"):
        client, headers, options = self.client, {"Accept-Language": language}, {}
        client.cookies.clear()
        if url.startswith("/api/"):
            headers |= self.headers
            if method not in ("get", "head") and "file" not in (data or {}):
                options["format"] = "json"
        else:
            client.cookies.load(self.cookies)
            if method not in ("get", "head"):
                options["format"] = "multipart"
        return getattr(client, method)(url, data, headers=headers, **options)
