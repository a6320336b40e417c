"""The Celery application: `celery -A grader.celery worker`."""

import os
import sys

from celery import Celery
from celery.signals import celeryd_init

from grader.operations import start_up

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


@celeryd_init.connect
def check_install(**_: object) -> None:
    """Here, and not in `optgrade worker`, so that Celery's own command makes the same checks."""
    start_up.require_shared_broker(app.conf.broker_url)
    start_up.require_tables()


def worker_arguments(node: str, concurrency: int) -> list[str]:
    """For the Python interpreter. Workers learn of each other from the database alone."""
    return [
        *("-m", "celery", "--skip-checks", "--app", "grader.celery", "worker"),
        *("--hostname", node, "--concurrency", str(concurrency)),
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]
