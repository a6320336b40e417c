from importlib import import_module

from django.apps import AppConfig


class AssignmentsConfig(AppConfig):
    name = "assignments"

    def ready(self) -> None:
        # It listens for changes to a class.
        import_module("assignments.labs.dealing")
