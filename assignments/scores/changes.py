"""The one place that tells that scores may have changed. `reading` says what they are now.

No score is stored, so there is no write to watch. But a score changes only when a grading ends,
a lab is handed in, or somebody does what the course's history records.
"""

from django.db.models.signals import post_save
from django.dispatch import Signal, receiver

from assignments.courses.models import AuditEvent
from assignments.grading.runs import grade_stored
from assignments.submissions.models import LabUpload, Submission

# Any other kind of event, a new one too, is taken to change scores.
HARMLESS = {"comments", "lti", "similarity", "submissions"}

scores_changed = Signal()
"""Sent in the change's transaction with the id of a `course`, and of a `student` or a lab's
`upload` if it concerns only them."""


@receiver(post_save, sender=AuditEvent)
def _after_event(instance: AuditEvent, **_signal: object) -> None:
    if instance.kind not in HARMLESS:
        scores_changed.send(sender=None, course=instance.course_id)


@receiver(post_save, sender=LabUpload)
def _after_lab_upload(instance: LabUpload, **_signal: object) -> None:
    scores_changed.send(sender=None, course=instance.assignment.course_id, upload=instance.pk)


@receiver(grade_stored)
def _after_grading(submission: Submission, **_signal: object) -> None:
    course, upload = submission.assignment.course_id, submission.lab_upload_id
    scores_changed.send(sender=None, course=course, student=submission.author_id, upload=upload)
