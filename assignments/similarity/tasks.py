"""What a Celery worker runs to compare a class."""

import json
import logging
from collections import defaultdict
from functools import partial

from celery import shared_task
from django.dispatch import receiver

from assignments.grading import runs
from assignments.grading.sweep import nothing_to_grade
from assignments.publishing.versions import base_task_of
from assignments.similarity import jobs
from assignments.similarity.models import Comparison
from assignments.submissions.models import CREDITED, Credit, Submission
from worker.intake import Upload
from worker.similarity.comparison import compare

logger = logging.getLogger(__name__)

STORED_PAIRS = 200


@shared_task(name=jobs.COMPARE_TASK, time_limit=int(jobs.LEASE.total_seconds()))
def compare_next() -> None:
    """It yields to uploads and practice; a sweep calls for it again once they are graded."""
    if runs.someone_waits() or not (job := jobs.claim_next()):
        return
    try:
        jobs.finish(job, _result(job))
    except Exception:
        logger.exception("%s met a fault", job)
        jobs.put_back(job)


@receiver(nothing_to_grade)
def call_for_comparisons(**_: object) -> None:
    if jobs.due().exists():
        jobs.announce()


def _result(job: Comparison) -> str:
    uploads = ((str(pk), partial(_upload, pk)) for pk in job.submission_ids)
    result = compare(base_task_of(job.assignment), uploads, STORED_PAIRS)
    if job.assignment.part_of_id:
        had = _uploads_of_their_people(job)
        pairs = tuple(each for each in result.pairs if had[each.a].isdisjoint(had[each.b]))
        result = result.model_copy(update={"pairs": pairs})
    return json.dumps(result.model_dump(mode="json"))


def _uploads_of_their_people(job: Comparison) -> dict[str, set[int]]:
    """By submission. Two that meet in one are by teammates, past or present, and are no copies."""
    uploads: dict[int, set[int]] = defaultdict(set)
    had: dict[str, set[int]] = defaultdict(set)
    credits = Credit.objects.filter(assignment=job.assignment.part_of_id)
    for person, upload in credits.values_list("person", "upload"):
        uploads[person].add(upload)
    for pk, person in Submission.objects.filter(pk__in=job.submission_ids).values_list(
        "pk", CREDITED
    ):
        had[str(pk)] |= uploads[person]
    return had


def _upload(pk: int) -> Upload:
    name, content = Submission.objects.values_list("file_name", "content").get(pk=pk)
    return Upload(name, bytes(content))
