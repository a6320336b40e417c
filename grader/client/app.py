"""The `optgrade-client` command. It reads its arguments with argparse: typer needs pydantic."""

import os
import sys
from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Callable, Sequence
from functools import partial
from getpass import getpass
from pathlib import Path

from grader.client import commands, signing_in
from grader.client.errors import ClientError
from grader.client.terminal import command_name, complain, tolerate_any_text

NAME = "optgrade-client"
INTERRUPTED = 130


def run(arguments: Sequence[str], version: str) -> int:
    """Run one command, and return the exit status."""
    tolerate_any_text()
    parser = build_parser(version)
    given = vars(parser.parse_args(arguments or ["--help"]))
    if given.get("password_stdin") and not (given["url"] and given["email"]):
        parser.error("--password-stdin needs a URL and --email.")
    previous = command_name.set(NAME)
    try:
        given.pop("action")(**given)
        sys.stdout.flush()
    except ClientError as error:
        complain(str(error))
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would try the pipe again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    finally:
        command_name.reset(previous)
    return 0


def build_parser(version: str) -> ArgumentParser:
    parser = ArgumentParser(NAME, description="Check and hand in your work on a course's site.")
    parser.add_argument("--version", action="version", version=f"{NAME} {version}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, action: Callable[..., None], does: str) -> Callable[..., object]:
        own = subparsers.add_parser(name, help=does, description=does, allow_abbrev=False)
        own.set_defaults(action=action)
        return own.add_argument

    login = command("login", partial(signing_in.login, ask=_ask), "Sign in to the site.")
    login("url", metavar="URL", nargs="?", default="", help="The course's site.")
    login("--email", default="", help="Asked for if not given.")
    login("--password-stdin", action="store_true", help="Read the password from standard input.")
    login("--token", default=os.environ.get("OPTGRADE_TOKEN", ""), help="From your account page.")
    login("--allow-http", action="store_true", help="Permit a site with no TLS.")
    starter = command("starter", commands.starter, "Print the file to start from.")
    check = command("check", commands.check, "Try the public cases. It uses no attempt.")
    submit = command("submit", commands.submit, "Hand a solution in, and print its report.")
    command("logout", signing_in.logout, "Revoke the stored token, and forget it.")
    for add in (starter, check, submit):
        add("task", metavar="TASK", help="Such as golden-section. The site's /client/ lists them.")
        add("--course", type=int, metavar="ID", help="Where several courses have the task.")
        add(
            "--assignment",
            dest="assignment_id",
            type=int,
            metavar="ID",
            help="Where it has a resit.",
        )
    for add in (check, submit):
        add("paths", type=Path, metavar="PATH", nargs="+", help="Files, a folder or a zip.")
        add("--json", dest="as_json", action="store_true", help="Print JSON and nothing else.")
    starter("-o", "--output", type=Path, metavar="FILE", help="Write it to this new file.")
    submit("--wait", action=BooleanOptionalAction, default=True, help="Wait for the report.")
    return parser


def _ask(text: str, default: str | None = None, hide_input: bool = False) -> str:
    prompt = f"{text} [{default}]: " if default else f"{text}: "
    try:
        while not (answer := (getpass(prompt) if hide_input else input(prompt)) or default):
            pass
    except EOFError:
        raise ClientError(f"{text} was asked for, but the input has ended.") from None
    return answer
