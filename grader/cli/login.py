"""`optgrade login` and `optgrade logout`"""

import socket
import sys
from typing import Annotated

import typer

from grader.cli.terminal import fail, printable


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
    from grader.client.api import Api, ClientError, server_url

    try:
        site, token_id = server_url(url or typer.prompt("Site"), allow_http=allow_http), None
        if not token:
            given = {"email": email or typer.prompt("E-mail"), "name": socket.gethostname()[:100]}
            given["password"] = (
                sys.stdin.readline().rstrip("\r\n")
                if password_stdin
                else typer.prompt("Password", hide_input=True)
            )
            issued = Api(site).call("POST", "tokens/", json=given)
            token, token_id = issued["token"], issued["id"]
        person = Api(site, token).call("GET", "me/")
    except ClientError as error:
        fail(str(error))
    credentials.save(credentials.Credentials(site, token, token_id))
    typer.echo(printable(f"Logged in to {site} as {person['email']}."))


def logout() -> None:
    """Forget the stored token, and revoke it if `login` made it."""
    from grader.client import credentials
    from grader.client.api import Api, ClientError

    try:
        stored = credentials.load()
    except ClientError as error:
        fail(str(error))
    credentials.forget()
    try:
        if stored.token_id is not None:
            Api(stored.url, stored.token).call("DELETE", f"tokens/{stored.token_id}/")
    except ClientError as error:
        fail(f"Logged out here, but revoke the token on your account page. {error}")
    typer.echo("Logged out.")
