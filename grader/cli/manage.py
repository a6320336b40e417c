"""`optgrade manage`"""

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

    from grader import management_commands
    from grader.operations.schema import SchemaNotReady

    try:
        management_commands.run(context.args)
    except (ImproperlyConfigured, SchemaNotReady) as error:
        fail(str(error))
