"""Log lines, plain or JSON, that carry the submission's id. The settings import this."""

import json
import logging
import os
import re
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest, HttpResponse

from assignments.logs import about_submission, current_submission

View = Callable[[HttpRequest], HttpResponse]

_SUBMISSION_PATH = re.compile(r"(?:/api/v\d+)?/submissions/([0-9]{1,18})/")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")


def name_submission(get_response: View) -> View:
    """Middleware: what is logged while serving a submission's address carries its id."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with about_submission(_submission_in(request)):
            return get_response(request)

    return middleware


class PlainFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        submission = _submission_of(record)
        about = "" if submission is None else f" submission={submission}"
        # A message may quote a user, who must not be able to start a record or steer a terminal.
        text = _CONTROL.sub(lambda found: ascii(found[0])[1:-1], super().format(record))
        text = text.replace("\n", "\n    ")
        return f"{_time_of(record)} {record.levelname} {record.name}{about}: {text}"


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": _time_of(record),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "submission": _submission_of(record),
            "message": record.getMessage(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps({name: value for name, value in line.items() if value is not None})


def _time_of(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")


def _submission_of(record: logging.LogRecord) -> int | None:
    # Django logs a returned error response once the middleware has been left.
    return current_submission() or _submission_in(getattr(record, "request", None))


def _submission_in(request: object) -> int | None:
    found = _SUBMISSION_PATH.match(getattr(request, "path_info", ""))
    return int(found[1]) if found else None


def _choice(variable: str, default: str, *others: str) -> str:
    given = os.environ.get(variable) or default
    if given.lower() not in (default, *others):
        raise ImproperlyConfigured(
            f"{variable} must be one of {', '.join((default, *others))}, not {given!r}."
        )
    return given.lower()


_FORMAT = _choice("OPTGRADE_LOG_FORMAT", "plain", "json")
_LEVEL = _choice("OPTGRADE_LOG_LEVEL", "warning", "debug", "info", "error", "critical").upper()

# Django's default only mails errors when DEBUG is off; they belong on standard error.
LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": PlainFormatter}, "json": {"()": JsonFormatter}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _FORMAT}},
    "root": {"handlers": ["stderr"], "level": _LEVEL},
    "loggers": {"django": {"level": "NOTSET"}, "django.request": {"level": "ERROR"}},
}
