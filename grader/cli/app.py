"""The list of commands, and the options that come before a command's name."""

from typing import Annotated

import typer

from grader.cli import (
    backup,
    check,
    demo,
    doctor,
    grade,
    login,
    manage,
    serve,
    services,
    similar,
    starter,
    submit,
    tasks,
    verify,
    web,
)

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(demo.demo)
app.command()(serve.serve)
app.command()(web.web)
app.command()(services.worker)
app.command()(services.sweeper)
app.command()(tasks.tasks)
app.command()(starter.starter)
app.command()(grade.grade)
app.command()(similar.similar)
app.command()(check.check)
app.command()(verify.verify)
app.command()(login.login)
app.command()(login.logout)
app.command()(submit.submit)
app.command()(doctor.doctor)
app.command()(backup.backup)
app.command()(backup.restore)
app.command(add_help_option=False, context_settings=manage.PASS_THROUGH)(manage.manage)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"optgrade {version('optgrade')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """An autograder for numerical optimisation courses."""
