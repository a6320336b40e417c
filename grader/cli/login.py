"""`optgrade login` and `optgrade logout`"""

import socket
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.terminal import fail, printable, progress

if TYPE_CHECKING:
    from grader.client.credentials import Credentials


def login(
    url: Annotated[str, typer.Argument(metavar="URL", help="The course's site.")] = "",
    email: Annotated[str, typer.Option(help="Asked for if not given.")] = "",
    password_stdin: Annotated[
        bool, typer.Option("--password-stdin", help="Read the password from standard input.")
    ] = False,
    token: Annotated[
        str, typer.Option(envvar="OPTGRADE_TOKEN", help="A token from your account page.")
    ] = "",
    allow_http: Annotated[
        bool, typer.Option("--allow-http", help="Permit a site with no TLS.")
    ] = False,
) -> None:
    """Sign in to a server, for `optgrade submit`."""
    from grader.client import credentials
    from grader.client.answers import NewToken, Person
    from grader.client.api import Api, ClientError, server_url

    if password_stdin and not (url and email):
        raise typer.BadParameter("--password-stdin needs a URL and --email.")
    previous = credentials.find()
    url = url or typer.prompt("Site", default=previous.url if previous else None)
    token = token.strip()
    try:
        site = server_url(url.strip(), allow_http=allow_http)
        if email or not token:
            issued = Api(site).post(NewToken, "tokens/", json=_ask(email, password_stdin))
            token = issued.token
        person = Api(site, token).get(Person, "me/", retry=False)
        credentials.save(credentials.Credentials(site, token))
    except ClientError as error:
        fail(str(error))
    if previous and previous.token != token:
        try:
            _revoke(previous)
        except ClientError as error:
            progress(f"Your earlier token for {previous.url} was not revoked. {error}")
    typer.echo(printable(f"Logged in to {site} as {person.email}."))


def _ask(email: str, password_stdin: bool) -> dict[str, str]:
    return {
        "name": socket.gethostname()[:100],
        "email": email or typer.prompt("E-mail"),
        "password": (
            sys.stdin.readline().rstrip("\r\n")
            if password_stdin
            else typer.prompt("Password", hide_input=True)
        ),
    }


def logout() -> None:
    """Revoke the stored token, and forget it."""
    from grader.client import credentials
    from grader.client.api import ClientError

    try:
        stored = credentials.load()
    except ClientError as error:
        fail(str(error))
    credentials.forget()
    try:
        _revoke(stored)
    except ClientError as error:
        fail(f"Logged out here, but revoke the token on your account page. {error}")
    typer.echo("Logged out.")


def _revoke(stored: "Credentials") -> None:
    from grader.client.api import Api, NotSignedIn

    # A token that the server no longer knows is revoked already.
    with suppress(NotSignedIn):
        Api(stored.url, stored.token).delete("tokens/current/")
