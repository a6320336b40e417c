"""The Celery application: `celery -A grader.celery worker`."""

import logging
import os
import sys

from celery import Celery
from celery.signals import after_setup_logger, celeryd_init
from django.conf import settings

from grader.garbage import collect_less_often
from grader.operations import start_up

collect_less_often()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")

# Celery's Django support puts the current folder first, where a worker.py would shadow ours.
_import_path = sys.path.copy()
app = Celery(
    "optgrade",
    include=[
        "assignments.grading.tasks",
        "assignments.lti.tasks",
        "assignments.own_tasks.tasks",
        "assignments.similarity.tasks",
    ],
)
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


@after_setup_logger.connect
def keep_log_level(logger: logging.Logger, **_: object) -> None:
    """Celery gives the root logger its own level, even when told not to take it over."""
    if os.environ.get("OPTGRADE_LOG_LEVEL"):
        logger.setLevel(settings.LOGGING["root"]["level"])


def worker_arguments(node: str, concurrency: int) -> list[str]:
    """For the Python interpreter. Workers learn of each other from the database alone."""
    return [
        *("-m", "celery", "--skip-checks", "--app", "grader.celery", "worker"),
        *("--hostname", node, "--concurrency", str(concurrency)),
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]
