from importlib import import_module

from django.apps import AppConfig


class GraderConfig(AppConfig):
    name = "grader"

    def ready(self) -> None:
        # Not in grader/__init__.py, where Celery's manual puts it: `optgrade grade` needs no Celery.
        import_module("grader.celery")
