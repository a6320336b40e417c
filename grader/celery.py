"""The Celery application: `celery -A grader.celery worker`."""

import os
import sys

from celery import Celery
from kombu import Exchange, Queue

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")

# Celery's Django support puts the current folder first, where a worker.py would shadow ours.
_import_path = sys.path.copy()
app = Celery("optgrade", include=["assignments.grading.tasks"])
sys.path[:] = _import_path
app.config_from_object("django.conf:settings", namespace="CELERY")
# A worker serves both unless its --queues says otherwise.
app.conf.task_queues = [Queue(name, Exchange(name), name) for name in ("grading", "regrading")]
# The current application is per thread; a web server's other threads fall back on the default.
app.set_default()
