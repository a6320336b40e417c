"""What a supervisor or a load balancer asks. Anyone may, so the answers name no cause."""

import logging

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from assignments.submissions.models import Submission
from grader.operations.broker import broker_answers

logger = logging.getLogger(__name__)


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """Ready means that an upload can be stored, which needs no broker."""
    ready = _database_answers()
    state = {
        "status": "ok" if ready else "unavailable",
        "database": "up" if ready else "down",
        "broker": "up" if broker_answers() else "down",
    }
    return JsonResponse(state, status=200 if ready else 503)


def _database_answers() -> bool:
    try:
        Submission.objects.exists()
    except DatabaseError as error:
        logger.error("The database cannot be used: %s", error)
        return False
    return True
