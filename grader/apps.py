from importlib import import_module

from django.apps import AppConfig


class GraderConfig(AppConfig):
    name = "grader"

    def ready(self) -> None:
        # Not in grader/__init__.py, as is usual: `optgrade grade` must start without Celery.
        import_module("grader.celery")
        import_module("grader.postgresql")
