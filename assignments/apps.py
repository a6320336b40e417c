from importlib import import_module

from django.apps import AppConfig


class AssignmentsConfig(AppConfig):
    name = "assignments"

    def ready(self) -> None:
        # They listen for changes to a class.
        import_module("assignments.labs.dealing")
        import_module("assignments.teaming.actions")
        # And this for a sweep, in whichever process makes it.
        import_module("assignments.leaderboard.finals")
