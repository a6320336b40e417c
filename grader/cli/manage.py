"""`optgrade manage`"""

import os

import typer

from grader.cli.terminal import fail

PASS_THROUGH = {
    "allow_extra_args": True,
    "allow_interspersed_args": False,
    "ignore_unknown_options": True,
}


def manage(context: typer.Context) -> None:
    """Run a Django management command, such as createsuperuser."""
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
    try:
        execute_from_command_line(["optgrade manage", *context.args])
    except ImproperlyConfigured as error:
        fail(str(error))
