"""Django's `migrate`, with a short way for a new database."""

from typing import Any

from django.core.management.base import no_translations
from django.core.management.commands import migrate
from django.db import connections

from grader.operations import new_tables

# Each asks for something other than all the tables.
OTHER_WISHES = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    @no_translations
    def handle(self, *args: Any, **options: Any) -> None:
        if not any(options[name] for name in OTHER_WISHES):
            applied = new_tables.make_if_new(connections[options["database"]])
            if applied and options["verbosity"]:
                self.stdout.write(f"Made the tables of a new database, as of {applied} migrations.")
        super().handle(*args, **options)
