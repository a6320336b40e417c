import atexit
from importlib import import_module

from django.apps import AppConfig
from django.db import connections


class GraderConfig(AppConfig):
    name = "grader"

    def ready(self) -> None:
        # Not in grader/__init__.py, as is usual: `optgrade grade` must start without Celery.
        import_module("grader.celery")
        import_module("grader.postgresql")
        # On closing, SQLite moves its log into the database's own file.
        atexit.register(connections.close_all)
