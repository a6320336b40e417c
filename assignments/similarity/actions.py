"""Asking for a comparison."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.grading.models import UNFINISHED
from assignments.publishing.models import Assignment
from assignments.scores.reading import class_standings
from assignments.similarity import jobs
from assignments.similarity.models import Comparison

# The table of all pairs takes 8 bytes for each, several times over.
LARGEST_CLASS = 5_000


@transaction.atomic
def start_comparison(actor: User, assignment: Assignment) -> Comparison:
    """Of each student's counted attempt, or else their last. One under way is not doubled."""
    standings = class_standings(actor, assignment)
    chosen = (each.counted_submission_id or each.latest_submission_id for each in standings)
    if not (submission_ids := sorted(set(filter(None, chosen)))):
        raise ValidationError(_("No student has handed in anything yet."))
    if len(submission_ids) > LARGEST_CLASS:
        refusal = _("At most %(most)s students can be compared at once.")
        raise ValidationError(refusal % {"most": LARGEST_CLASS})
    Assignment.objects.select_for_update().values_list("pk").get(pk=assignment.pk)
    if pending := assignment.comparisons.filter(state__in=UNFINISHED).first():
        return pending
    template = gettext_noop("Looked for similar submissions to “%(title)s”.")
    record(actor, assignment.course, "similarity.compare", template, title=assignment)
    transaction.on_commit(jobs.announce)
    return assignment.comparisons.create(requested_by=actor, submission_ids=submission_ids)
