"""Django's management commands, run only on a database that is ready for them."""

import os

from django.core.checks import Tags
from django.core.management import BaseCommand, ManagementUtility
from django.core.management.base import ALL_CHECKS
from django.db import Error as DatabaseError
from django.db import connection

from grader.operations import schema

# They need no table, or are the means to see and change the tables as they are.
SCHEMA_LEFT_ALONE = frozenset(
    {
        *("check", "diffsettings", "sendtestemail", "spectacular", "generateschema"),
        *("collectstatic", "findstatic", "compilemessages", "makemessages"),
        *("startapp", "startproject", "test", "testserver"),
        *("migrate", "showmigrations", "makemigrations", "optimizemigration", "squashmigrations"),
        *("dbshell", "inspectdb", "sqlflush", "sqlmigrate", "sqlsequencereset"),
    }
)


class _Utility(ManagementUtility):
    def fetch_command(self, subcommand: str) -> BaseCommand:
        """By now Django has applied `--settings`, and has refused a name that it does not know."""
        command = super().fetch_command(subcommand)
        if subcommand == "changepassword":
            # It needs the models, which are not loaded when this module is.
            from grader.operations.passwords import ChangePassword

            command = ChangePassword()
        if command.requires_system_checks == ALL_CHECKS:
            # The others load every page and route, which takes a second. `check` runs them all.
            command.requires_system_checks = [Tags.models, Tags.database]
        asks_about_it = self.argv[1] == "help" or {"-h", "--help", "--version"} & set(self.argv)
        if asks_about_it or subcommand in SCHEMA_LEFT_ALONE:
            return command
        try:
            if subcommand == "shell":
                # A failed migration is looked into from here, so due ones must not bar the way.
                schema.create_if_new()
            else:
                schema.require_current()
        except DatabaseError as error:
            raise schema.SchemaNotReady(
                f"The database {connection.settings_dict['NAME']} cannot be used: {error}. "
                "`optgrade doctor` says what to check."
            ) from None
        return command


def run(arguments: list[str]) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
    _Utility(["optgrade manage", *arguments]).execute()
