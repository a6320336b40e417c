"""What a supervisor or a load balancer asks. Anyone may, so the answers name no cause."""

import logging

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from assignments.grading.broker import broker_answers
from assignments.grading.presence import live_workers
from assignments.submissions.models import Submission

logger = logging.getLogger(__name__)


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """Ready means that an upload can be stored, which needs no broker and no worker."""
    try:
        Submission.objects.exists()
        ready, grading = True, _grading()
    except DatabaseError as error:
        logger.error("The database cannot be used: %s", error)
        ready, grading = False, "down"
    state = {
        "status": "ok" if ready else "unavailable",
        "database": "up" if ready else "down",
        "broker": "up" if broker_answers() else "down",
        "grading": grading,
    }
    return JsonResponse(state, status=200 if ready else 503)


def _grading() -> str:
    if not (workers := live_workers()):
        return "down"
    return "up" if any(worker.sandbox for worker in workers) else "paused"
