"""Holding a contest's final. Each step is worked out from the database, so any may be repeated."""

import logging
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import Error as DatabaseError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.contests.finalists import is_over, is_reopened, live_final, locked, withdraw
from assignments.contests.models import Final, Finalist
from assignments.courses.models import Enrolment, Role
from assignments.courses.permissions import can_manage
from assignments.courses.trail import record
from assignments.deadlines.models import GroupDeadline
from assignments.deadlines.personal import own_terms
from assignments.deadlines.terms import terms_of
from assignments.grading.models import UNFINISHED, GradingRun, RunState
from assignments.grading.queue import announce
from assignments.grading.runs import hold_results
from assignments.grading.seeds import contest_seed
from assignments.grading.sweep import nothing_to_grade
from assignments.leaderboard.draws import unseen_seeds
from assignments.publishing.actions import edit_assignment
from assignments.publishing.models import Assignment, State
from assignments.publishing.permissions import among_those_set
from assignments.scores.reading import counted_entries
from assignments.submissions.models import Submission

logger = logging.getLogger(__name__)

# An upload wakes a final at once. This is for rarer causes, such as a student enrolled again.
REST = timedelta(minutes=10)
BATCH = 500


def students_in(contest: Assignment) -> QuerySet[Enrolment]:
    return among_those_set(contest, contest.course.enrolments.filter(role=Role.STUDENT)).order_by()


def final_due_at(contest: Assignment) -> datetime | None:
    """When the last student's time ends; None if somebody's never does."""
    people = students_in(contest).values_list("user", flat=True)
    ends = [terms.ends_at for terms in own_terms([contest], people).values()]
    if not ends or len(ends) < people.count():
        ends.append(terms_of(contest).ends_at)
    return None if None in ends else max(filter(None, ends))


@transaction.atomic
def start_final(actor: User, contest: Assignment) -> Final:
    """Close the contest if it is open, and hold a final now, in place of any earlier one.

    Somebody whose extension has not run out joins it when it has.
    """
    require(can_manage(actor, contest.course), _("Only an instructor may start the final."))
    contest = locked(contest)
    if contest.state in (State.DRAFT, State.SCHEDULED):
        raise ValidationError(_("This contest is not open to students, so it has no final."))
    hold_results(contest.submissions.all())
    if earlier := live_final(contest):
        if _unfinished(contest).filter(submission__finalist__final=earlier).exists():
            raise ValidationError(_("The final is still under way. Wait for it to end."))
        withdraw(earlier)
    if not _outside(contest):
        raise ValidationError(_("Nobody has entered this contest yet."))
    if not is_over(terms_of(contest)):
        edit_assignment(actor, contest, closes_at=timezone.now())
    final = _open(contest, actor)
    _enter(contest, final)
    template = gettext_noop("Started final %(number)s of “%(title)s”.")
    record(actor, contest.course, "contests.final", template, number=final.number, title=contest)
    return final


@receiver(nothing_to_grade)
def hold_finals(**_signal: object) -> None:
    for contest in _in_need_of_a_look():
        try:
            if _has_work(contest):
                _advance(contest)
        except DatabaseError:
            raise
        except Exception:
            # One contest must not hold up the others.
            logger.exception("The final of assignment %s met a fault", contest.pk)


def _in_need_of_a_look() -> QuerySet[Assignment]:
    now = timezone.now()
    live = Final.objects.filter(assignment=OuterRef("pk"), withdrawn_at=None)
    ended = Q(closes_at__lte=now) | Q(closes_at=None, due_at__lte=now)
    by_groups = Exists(GroupDeadline.objects.filter(assignment=OuterRef("pk")))
    is_entered = Exists(Submission.objects.filter(assignment=OuterRef("pk")))
    rests = Exists(live.filter(rests_until__gt=now))
    return (
        Assignment.objects.contests()
        .filter(is_entered, published_at__lte=now, course__archived_at=None)
        .filter((ended & ~Q(rests)) | (~ended & (Q(Exists(live)) | Q(by_groups))))
        .select_related("course")
    )


def _has_work(contest: Assignment) -> bool:
    """It only reads, so a contest that waits for an extension takes no lock every few seconds."""
    if (final := live_final(contest)) is None:
        due_at = final_due_at(contest)
        return due_at is not None and due_at <= timezone.now() and bool(_outside(contest))
    if is_reopened(contest, final):
        return True
    if final.rests_until and final.rests_until > timezone.now():
        return False
    outside = _outside(contest)
    return not outside or bool(_ready(contest, outside))


@transaction.atomic
def _advance(contest: Assignment) -> None:
    contest = locked(contest)
    if not _has_work(contest):
        return
    final = live_final(contest) or _open(contest, None)
    if is_reopened(contest, final):
        withdraw(final)
    else:
        _enter(contest, final)


def _open(contest: Assignment, actor: User | None) -> Final:
    number = contest.finals.count() + 1
    return contest.finals.create(
        number=number,
        seed=contest_seed(contest, number),
        started_by=actor,
        class_ended_at=terms_of(contest).ends_at,
    )


def _enter(contest: Assignment, final: Final) -> None:
    """Each upload is chosen by its visible score, before it meets the fresh problems."""
    outside = _outside(contest)
    hold_results(contest.submissions.filter(author__in=outside))
    _regrade_outdated(contest, _ready(contest, outside))
    counted = counted_entries(contest, _ready(contest, outside))
    chosen = contest.submissions.filter(pk__in=counted, current_run__rejected=False)
    finalists = [
        Finalist(final=final, student_id=author, submission_id=pk, visible_run_id=run)
        for author, pk, run in chosen.order_by("id").values_list("author", "pk", "current_run")
    ]
    Finalist.objects.bulk_create(finalists, BATCH)
    seeds = unseen_seeds(final, finalists)
    runs = (
        GradingRun(
            submission_id=each.submission_id,
            replaces_id=each.visible_run_id,
            seed=seeds[each.submission_id],
            version_id=contest.current_version_id,
            background=True,
        )
        for each in finalists
    )
    GradingRun.objects.bulk_create(runs, BATCH)
    if len(finalists) == len(outside):
        Final.objects.filter(pk=final.pk).update(rests_until=timezone.now() + REST)
    if finalists:
        transaction.on_commit(announce)


def _regrade_outdated(contest: Assignment, people: list[int]) -> None:
    """A score under earlier rules must not decide which upload runs under the present ones.

    Each is tried once, so a run that staff have restored since stands.
    """
    seed, version = _visible_seed(contest), contest.current_version_id
    tried = GradingRun.objects.filter(submission=OuterRef("pk"), seed=seed, version=version)
    another = contest.submissions.filter(author=OuterRef("author")).exclude(pk=OuterRef("pk"))
    outdated = contest.submissions.filter(
        Exists(another), ~Exists(tried), author__in=people, current_run__state=RunState.DONE
    )
    runs = [
        GradingRun(
            submission_id=pk, replaces_id=run, seed=seed, version_id=version, background=True
        )
        for pk, run in outdated.order_by("id").values_list("pk", "current_run")
    ]
    if GradingRun.objects.bulk_create(runs, BATCH):
        transaction.on_commit(announce)


def _visible_seed(contest: Assignment) -> int:
    """As the newest upload got it. Workers and sweepers need not have the site's secret."""
    newest = contest.submissions.values_list("pk", flat=True).latest("id")
    return (
        GradingRun.objects.filter(submission=newest).values_list("seed", flat=True).earliest("id")
    )


def _outside(contest: Assignment) -> list[int]:
    """The students who are not in the final, and have an upload that loads or may yet."""
    loads = Q(current_run__state=RunState.DONE, current_run__rejected=False)
    own = contest.submissions.filter(author=OuterRef("user"))
    entered = Exists(own.filter(loads | Q(current_run__state__in=UNFINISHED)))
    inside = Finalist.objects.filter(final__assignment=contest).values("student")
    found = students_in(contest).exclude(user__in=inside).filter(entered)
    return list(found.values_list("user", flat=True))


def _ready(contest: Assignment, people: list[int]) -> list[int]:
    """Their time is over, and all that they sent is graded.

    A last upload that a fault of ours left without a grade is waited for, until it is regraded.
    """
    busy = set(_unfinished(contest).values_list("submission__author", flat=True))
    later = contest.submissions.filter(author=OuterRef("author"), pk__gt=OuterRef("pk"))
    lost = contest.submissions.filter(~Exists(later), current_run__state=RunState.FAILED)
    busy.update(lost.values_list("author", flat=True))
    own, usual = own_terms([contest], people), terms_of(contest)
    return [x for x in people if x not in busy and is_over(own.get((x, contest.pk), usual))]


def _unfinished(contest: Assignment) -> QuerySet[GradingRun]:
    return GradingRun.objects.filter(
        submission__assignment=contest, state__in=UNFINISHED, set_aside=False
    )
