"""Tells a student that their result in a final is in."""

from django.db.models import F
from django.dispatch import receiver
from django.utils.translation import gettext_noop

from assignments.contests.models import Finalist
from assignments.grading.runs import grade_stored
from assignments.notices.actions import notify
from assignments.submissions.models import Submission


@receiver(grade_stored)
def tell_of_result(submission: Submission, **_signal: object) -> None:
    """Once: a regrade on the same problems is as silent as any other."""
    if not submission.assignment.is_contest:
        return
    found = Finalist.objects.filter(
        submission=submission, submission__current_run__replaces=F("visible_run")
    ).exclude(submission__current_run__seed=F("visible_run__seed"))
    for each in found.select_related("final__assignment__course", "submission"):
        told = gettext_noop("Your result in the final of “%(title)s” is in.")
        link = each.submission.get_absolute_url()
        notify([each.student_id], each.final.assignment, "contests.result", told, link)
