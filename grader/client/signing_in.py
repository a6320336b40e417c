"""Gets a token for this computer, and gives it up."""

import socket
import sys
from contextlib import suppress
from typing import Protocol

from grader.client import credentials
from grader.client.answers import NewToken, Person
from grader.client.api import Api, server_url
from grader.client.errors import ClientError, NotSignedIn
from grader.client.terminal import progress
from worker.showing.printable import printable


class Prompt(Protocol):
    def __call__(self, text: str, default: str | None = None, hide_input: bool = False) -> str: ...


def login(
    url: str, email: str, token: str, *, password_stdin: bool, allow_http: bool, ask: Prompt
) -> None:
    previous = credentials.find()
    url = url or ask("Site", default=previous.url if previous else None)
    site, token = server_url(url.strip(), allow_http=allow_http), token.strip()
    if email or not token:
        token = Api(site).post(NewToken, "tokens/", json=_who(email, password_stdin, ask)).token
    person = Api(site, token).get(Person, "me/", retry=False)
    credentials.save(credentials.Credentials(site, token))
    if previous and previous.token != token:
        try:
            _revoke(previous)
        except ClientError as error:
            progress(f"Your earlier token for {previous.url} was not revoked. {error}")
    print(printable(f"Logged in to {site} as {person.email}."))


def _who(email: str, password_stdin: bool, ask: Prompt) -> dict[str, str]:
    return {
        "name": socket.gethostname()[:100],
        "email": email or ask("E-mail"),
        "password": (
            sys.stdin.readline().rstrip("\r\n")
            if password_stdin
            else ask("Password", hide_input=True)
        ),
    }


def logout() -> None:
    stored = credentials.load()
    credentials.forget()
    try:
        _revoke(stored)
    except ClientError as error:
        raise ClientError(
            f"Logged out here, but revoke the token on your account page. {error}"
        ) from None
    print("Logged out.")


def _revoke(stored: credentials.Credentials) -> None:
    # A token that the server no longer knows is revoked already.
    with suppress(NotSignedIn):
        Api(stored.url, stored.token).delete("tokens/current/")
