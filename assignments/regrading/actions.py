"""Regrading and restoring. These only move a submission's current run, so overrides stay."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet, Subquery
from django.db.models.expressions import OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.contests.finalists import check_restorable, final_seeds
from assignments.courses.models import Course
from assignments.courses.permissions import can_manage, can_review
from assignments.courses.trail import record
from assignments.grading.models import UNFINISHED, GradingRun, RunState
from assignments.grading.queue import announce
from assignments.grading.runs import hold_results
from assignments.labs.locking import locked
from assignments.labs.models import Lab
from assignments.publishing.models import Assignment, tasks_among
from assignments.regrading.failures import failed_in, failures_by_assignment
from assignments.regrading.models import Regrade
from assignments.regrading.rechecking import recheck, undo_rechecks
from assignments.submissions.models import Submission


@transaction.atomic
def regrade_assignment(actor: User, assignment: Assignment) -> Regrade:
    """Grade every submission again, on the current version and with the seed that it had.

    For a lab that is all its tasks, and its typed numbers.
    """
    require(
        can_manage(actor, assignment.course),
        _("Only an instructor may regrade a whole assignment."),
    )
    labs = [locked(lab) for lab in Lab.objects.filter(pk=assignment.pk)]
    regrade = _start(actor, assignment, submissions_to(assignment))
    for lab in labs:
        recheck(regrade, lab)
    record(
        actor,
        assignment.course,
        "regrading.assignment",
        gettext_noop("Started regrade %(number)s of every submission to “%(assignment)s”."),
        number=regrade.pk,
        assignment=assignment,
    )
    return regrade


@transaction.atomic
def regrade_failed(actor: User, assignment: Assignment) -> Regrade:
    """Grade again only what a fault of ours left without its grade, and is not queued already."""
    _hold_failed(actor, assignment.course, [assignment])
    return _start_failed(actor, assignment)


@transaction.atomic
def regrade_failed_in_course(actor: User, course: Course) -> list[Regrade]:
    """`regrade_failed` for each assignment that needs it."""
    _hold_failed(actor, course, list(course.assignments.marked()))
    return [_start_failed(actor, each) for each in failures_by_assignment(course)]


@transaction.atomic
def regrade_submission(actor: User, submission: Submission) -> Regrade:
    assignment = submission.assignment
    require(
        can_review(actor, assignment.course),
        _("Only the course's staff may regrade a submission."),
    )
    regrade = _start(actor, assignment, Submission.objects.filter(pk=submission.pk))
    record(
        actor,
        assignment.course,
        "regrading.submission",
        gettext_noop("Started a regrade of submission %(number)s by %(student)s."),
        number=submission.pk,
        student=submission.author,
    )
    return regrade


@transaction.atomic
def restore_run(actor: User, run: GradingRun) -> None:
    """Make a run the submission's grade. A regrade that is under way will not replace it."""
    submission = run.submission
    course = submission.assignment.course
    require(can_review(actor, course), _("Only the course's staff may restore a run."))
    if run.state != RunState.DONE:
        raise ValidationError(_("This run has no score, so it cannot be restored."))
    chosen = Submission.objects.filter(pk=submission.pk)
    hold_results(chosen)
    check_restorable(run)
    submission.runs.filter(state__in=UNFINISHED).update(set_aside=True)
    chosen.update(current_run=run)
    record(
        actor,
        course,
        "regrading.restore",
        gettext_noop("Restored run %(run)s of submission %(number)s by %(student)s."),
        run=run.pk,
        number=submission.pk,
        student=submission.author,
    )


@transaction.atomic
def undo_regrade(actor: User, regrade: Regrade) -> int:
    """Restore the runs that a regrade replaced, and return how many.

    A submission that was regraded or restored since is left alone, and so is one that had no score.
    """
    assignment = regrade.assignment
    require(
        can_manage(actor, assignment.course),
        _("Only an instructor may undo a regrade."),
    )
    if not Regrade.objects.filter(pk=regrade.pk, undone_at=None).update(undone_at=timezone.now()):
        raise ValidationError(_("This regrade has already been undone."))
    regrade.refresh_from_db(fields=["undone_at"])
    hold_results(Submission.objects.filter(pk__in=regrade.runs.values("submission")))
    regrade.runs.filter(state__in=UNFINISHED).update(set_aside=True)
    undoable = regrade.runs.filter(replaces__state=RunState.DONE)
    earlier = GradingRun.objects.filter(pk=OuterRef("current_run")).values("replaces")
    count = Submission.objects.filter(current_run__in=undoable).update(
        current_run=Subquery(earlier)
    )
    undo_rechecks(regrade)
    record(
        actor,
        assignment.course,
        "regrading.undo",
        gettext_noop("Undid regrade %(number)s of “%(assignment)s”. Runs restored: %(count)s."),
        number=regrade.pk,
        assignment=assignment,
        count=count,
    )
    return count


def submissions_to(assignment: Assignment) -> QuerySet[Submission]:
    return Submission.objects.filter(assignment__in=tasks_among([assignment]))


def _hold_failed(actor: User, course: Course, assignments: list[Assignment]) -> None:
    """A request that is sent twice waits here, and then finds nothing left to do."""
    require(can_manage(actor, course), _("Only an instructor may regrade a whole assignment."))
    failed = failed_in(assignments)
    hold_results(failed)
    if not failed.exists():
        refusal = _("No run has failed, or those that did are already being graded again.")
        raise ValidationError(refusal)


def _start_failed(actor: User, assignment: Assignment) -> Regrade:
    regrade = _start(actor, assignment, failed_in([assignment]), only_failed=True)
    template = gettext_noop(
        "Started regrade %(number)s of the failed runs of “%(assignment)s”. Runs: %(count)s."
    )
    values = {"number": regrade.pk, "assignment": assignment, "count": regrade.runs.count()}
    record(actor, assignment.course, "regrading.failed", template, **values)
    return regrade


def _start(
    actor: User,
    assignment: Assignment,
    submissions: QuerySet[Submission],
    *,
    only_failed: bool = False,
) -> Regrade:
    hold_results(submissions)
    needed = ("id", "current_run", "current_run__seed", "assignment__current_version")
    current = list(submissions.order_by("id").values_list(*needed))
    if not current and not assignment.lab_uploads.exists():
        raise ValidationError(_("This assignment has no submissions to regrade."))
    under_way = GradingRun.objects.filter(
        submission__in=submissions, state__in=UNFINISHED, replaces__isnull=False, set_aside=False
    )
    if under_way.exists():
        raise ValidationError(_("A regrade is still under way. Wait for it to end, or undo it."))
    assignment.refresh_from_db(fields=["current_version"])
    version = assignment.current_version
    regrade = Regrade.objects.create(
        assignment=assignment, requested_by=actor, version=version, only_failed=only_failed
    )
    fresh = final_seeds(assignment)
    GradingRun.objects.bulk_create(
        (
            GradingRun(
                submission_id=submission_id,
                replaces_id=run_id,
                seed=fresh.get(submission_id, seed),
                version_id=version_id,
                regrade=regrade,
                background=True,
            )
            for submission_id, run_id, seed, version_id in current
        ),
        batch_size=500,
    )
    transaction.on_commit(announce)
    return regrade
