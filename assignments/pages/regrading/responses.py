"""What the regrading pages share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from assignments.courses.models import Course


def show(request: HttpRequest, name: str, course: Course, context: dict[str, Any]) -> HttpResponse:
    with timezone.override(course.zone):
        return render(request, f"regrading/{name}.html", {"course": course} | context)


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    """Leave the block with a message if a use case refuses."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
