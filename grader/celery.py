"""The Celery application: `celery -A grader.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")

app = Celery("optgrade", include=["assignments.grading.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
# The current application is per thread; a web server's other threads fall back on the default.
app.set_default()
