"""`optgrade login` and `optgrade logout`"""

from typing import Annotated

import typer

from grader.cli.terminal import failing_plainly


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
    from grader.client import signing_in

    if password_stdin and not (url and email):
        raise typer.BadParameter("--password-stdin needs a URL and --email.")
    with failing_plainly():
        signing_in.login(
            url,
            email,
            token,
            password_stdin=password_stdin,
            allow_http=allow_http,
            ask=typer.prompt,
        )


def logout() -> None:
    """Revoke the stored token, and forget it."""
    from grader.client import signing_in

    with failing_plainly():
        signing_in.logout()
