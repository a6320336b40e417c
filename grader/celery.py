"""The Celery application: `celery -A grader.celery worker`."""

import os
import sys

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")

# Celery's Django support puts the current folder first, where a worker.py would shadow ours.
_import_path = sys.path.copy()
app = Celery("optgrade", include=["assignments.grading.tasks"])
sys.path[:] = _import_path
app.config_from_object("django.conf:settings", namespace="CELERY")
# Celery would reconnect to the database for every job. Django's own checks decide instead.
app.conf.update(CELERY_DB_REUSE_MAX=sys.maxsize)
# The current application is per thread; a web server's other threads fall back on the default.
app.set_default()


def worker_arguments(node: str, concurrency: int) -> list[str]:
    """For the Python interpreter. Workers learn of each other from the database alone."""
    return [
        *("-m", "celery", "--skip-checks", "--app", "grader.celery", "worker"),
        *("--hostname", node, "--concurrency", str(concurrency)),
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]
