"""What a final means for grades, uploads and regrades, and how somebody leaves one."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.contests.models import Final, Finalist
from assignments.deadlines.personal import Ids, Key, terms_for
from assignments.deadlines.terms import Terms, terms_of
from assignments.grading.models import UNFINISHED, GradingRun
from assignments.grading.runs import grade_stored, hold_results
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission


class Place(NamedTuple):
    """A student's, in a final."""

    submission_id: int
    is_graded: bool
    """Its score is that on the fresh problems."""


def places_in_finals(assignments: Sequence[Assignment], people: Ids) -> dict[Key, Place]:
    contests = [each for each in assignments if each.is_contest]
    if not contests:
        return {}
    found = Finalist.objects.filter(final__assignment__in=contests, student__in=people)
    seeds = ("visible_run__seed", "submission__current_run__seed")
    rows = found.order_by().values_list("student", "final__assignment", "submission", *seeds)
    return {(who, pk): Place(upload, seen != used) for who, pk, upload, seen, used in rows}


def final_seeds(assignment: Assignment) -> dict[int, int]:
    """By submission. A finalist is graded on this seed, even if its run in the final has failed.

    It is that of the upload's newest run: entering made one, and every regrade since has kept it.
    """
    if not assignment.is_contest:
        return {}
    found = Finalist.objects.filter(final__assignment=assignment)
    newest = GradingRun.objects.filter(submission=OuterRef("submission")).order_by("-id")
    return dict(found.order_by().values_list("submission", Subquery(newest.values("seed")[:1])))


def check_restorable(run: GradingRun) -> None:
    contest = run.submission.assignment
    if not contest.is_contest:
        return
    fresh = final_seeds(contest).get(run.submission_id)
    if fresh is not None and run.seed != fresh:
        refusal = _("This upload is in the final, so only a run on the final’s problems can count.")
        raise ValidationError(refusal)
    # An upload's first run is always on the visible problems.
    if fresh is None and run.seed != run.submission.runs.earliest("id").seed:
        raise ValidationError(_("This run was made for a final that no longer counts."))


def live_final(contest: Assignment) -> Final | None:
    return contest.finals.filter(withdrawn_at=None).first()


def is_over(terms: Terms) -> bool:
    return terms.ends_at is not None and terms.ends_at <= timezone.now()


def is_reopened(contest: Assignment, final: Final) -> bool:
    terms = terms_of(contest)
    return not is_over(terms) and terms.ends_at != final.class_ended_at


def locked(contest: Assignment) -> Assignment:
    """As it is now. Uploads and the final take turns, so no upload falls between the two."""
    return Assignment.objects.select_for_update(no_key=True).get(pk=contest.pk)


def before_upload(contest: Assignment, author: User) -> Assignment:
    """In the upload's transaction. Somebody who has been given more time competes again.

    Returns the contest to admit the upload by, since a final may just have closed it.
    """
    contest = locked(contest)
    final = live_final(contest)
    if final and is_reopened(contest, final):
        withdraw(final)
    elif final:
        if not is_over(terms_for(contest, author)):
            _take_out(final.finalists.filter(student=author))
        Final.objects.filter(pk=final.pk).update(rests_until=None)
    return contest


def withdraw(final: Final) -> None:
    """Back to the provisional scores. The caller holds the contest `locked`."""
    _take_out(final.finalists.all())
    Final.objects.filter(pk=final.pk).update(withdrawn_at=timezone.now())


def _take_out(finalists: QuerySet[Finalist]) -> None:
    submissions = Submission.objects.filter(pk__in=finalists.values("submission"))
    hold_results(submissions)
    GradingRun.objects.filter(submission__in=submissions, state__in=UNFINISHED).update(
        set_aside=True
    )
    visible = Finalist.objects.filter(submission=OuterRef("pk")).values("visible_run")
    submissions.update(current_run=Subquery(visible))
    restored = list(submissions.select_related("assignment").defer("content"))
    finalists.delete()
    for each in restored:
        grade_stored.send(sender=None, submission=each)
