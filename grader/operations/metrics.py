"""Prometheus metrics. No web process counts anything itself, so all give the same."""

import logging
import math
from collections.abc import Iterator, Mapping

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from assignments.grading.broker import broker_answers
from assignments.grading.obstacles import WorkerState, worker_states
from assignments.lti.marks.figures import backlog
from grader.operations import figures

logger = logging.getLogger(__name__)

QUANTILES = (0.5, 0.95, 1.0)


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.OPTGRADE_METRICS_TOKEN:
        return _refusal(404, "Metrics are off. Set OPTGRADE_METRICS_TOKEN.")
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not constant_time_compare(
        token, settings.OPTGRADE_METRICS_TOKEN
    ):
        response = _refusal(401, "Send OPTGRADE_METRICS_TOKEN as a bearer token.")
        response["WWW-Authenticate"] = "Bearer"
        return response
    return HttpResponse(generate_latest(_Install()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


def _refusal(status: int, text: str) -> HttpResponse:
    return HttpResponse(f"{text}\n", status=status, content_type="text/plain")


class _Install(Collector):
    def collect(self) -> Iterator[Metric]:
        try:
            stored = list(_stored())
        except DatabaseError as error:
            logger.error("The database cannot be used: %s", error)
            stored = []
        yield _gauge("database_up", "Whether the database answers.", bool(stored))
        yield _gauge("broker_up", "Whether the broker answers.", broker_answers())
        yield from stored


def _stored() -> Iterator[Metric]:
    queues = figures.queues() | {figures.PRACTICE: figures.practice_queue()}
    depths = {name: queue.waiting for name, queue in queues.items()}
    waits = {name: queue.oldest_wait for name, queue in queues.items()}
    yield _gauges("queue_depth", "Runs that wait.", "queue", depths)
    yield _gauges("queue_oldest_wait_seconds", "Age of the oldest waiting run.", "queue", waits)
    yield _gauges("runs", "Stored runs.", "state", figures.runs_by_state())
    yield _gauge(
        "ungraded_submissions",
        "Submissions that a fault has left without a grade.",
        figures.ungraded_submissions(),
    )
    yield _gauge("retried_runs", "Unfinished runs that have met a fault.", figures.retried_runs())

    marks = backlog()
    yield _gauge("lti_marks_owed", "Marks that a platform has yet to be sent.", marks.owed)
    yield _gauge("lti_marks_refused", "Marks that a platform has refused.", marks.refused)
    yield _gauge("lti_oldest_owed_seconds", "Age of the oldest owed mark.", marks.oldest_seconds)

    workers = worker_states()
    slots = sum(worker.slots for worker in workers if worker.can_grade)
    yield _gauge("workers", "Live workers.", len(workers))
    yield _gauge("worker_slots", "Runs that the workers can grade at once, as of now.", slots)
    yield _readiness(workers)

    timings = figures.recent_timings()
    waited = {name: [each.waited for each in timings if each.queue == name] for name in queues}
    graded = {name: [each.graded for each in timings if each.queue == name] for name in queues}
    yield _quantiles("recent_wait_seconds", "From queueing to the start of grading.", waited)
    yield _quantiles("recent_grading_seconds", "From the start of grading to the report.", graded)


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"optgrade_{name}", meaning, value=value)


def _gauges(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"optgrade_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([str(key)], value)
    return family


def _readiness(workers: list[WorkerState]) -> Metric:
    labels = ["worker", "sandbox", "cause"]
    family = GaugeMetricFamily("optgrade_worker_ready", "Whether it can grade now.", labels=labels)
    for each in workers:
        cause = each.obstacle.cause.value if each.obstacle else ""
        family.add_metric([each.name, each.wanted_sandbox, cause], each.can_grade)
    return family


def _quantiles(name: str, meaning: str, by_queue: Mapping[str, list[float]]) -> Metric:
    family = GaugeMetricFamily(f"optgrade_{name}", meaning, labels=["queue", "quantile"])
    for queue, seconds in by_queue.items():
        ranked = sorted(seconds)
        for share in QUANTILES:
            value = ranked[math.ceil(share * len(ranked)) - 1] if ranked else math.nan
            family.add_metric([queue, f"{share:g}"], value)
    return family
