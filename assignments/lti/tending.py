"""What a worker does for the linked courses. Any number of workers may do so at once."""

import logging
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime, timedelta
from functools import partial

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from assignments.lti.launching import drop_old_launches
from assignments.lti.marks.columns import read_columns
from assignments.lti.marks.owing import follow_hints
from assignments.lti.marks.sending import send_owed
from assignments.lti.models import Delivery, LtiContext, LtiHint, LtiMark
from assignments.lti.people.roster import sync_roster
from assignments.lti.platforms.keys import registration_of
from assignments.lti.wire.problems import PlatformError
from assignments.lti.wire.services import Connector

logger = logging.getLogger(__name__)

# Renewed before each request. Should it lapse all the same, the stamps keep marks in order.
LEASE = timedelta(minutes=1)
READ_EVERY = timedelta(hours=1)
READ_AGAIN_AFTER = timedelta(minutes=5)
# A column appears only when the instructor saves the link that they have picked.
FIRST_LOOK_AFTER = timedelta(seconds=10)
# For a change that left no hint, such as a scheduled opening.
RECONCILE_EVERY = timedelta(minutes=15)


class LeaseLost(Exception):
    pass


def tend_all() -> None:
    """One round."""
    drop_old_launches()
    # Most sites have no link, and `_due` takes several milliseconds to build.
    if not LtiContext.objects.exists():
        return
    for pk, claims in _due().order_by("held_until").values_list("pk", "claims"):
        free = LtiContext.objects.filter(pk=pk, claims=claims)
        if not free.update(claims=claims + 1, held_until=timezone.now() + LEASE):
            continue
        held = LtiContext.objects.filter(pk=pk, claims=claims + 1)
        try:
            with suppress(LeaseLost):
                _tend(held)
        except Exception:
            # It rests until the lease lapses, and the other courses go on.
            logger.exception("LTI context %s met a fault", pk)
        else:
            held.update(held_until=timezone.now())


def _roster_is_due(now: datetime) -> Q:
    return Q(roster_due_at__lte=now, course__archived_at=None) & ~Q(members_url="")


def _columns_are_due(now: datetime) -> Q:
    return Q(columns_due_at__lte=now, course__archived_at=None) & ~Q(columns_url="")


def _due() -> QuerySet[LtiContext]:
    now = timezone.now()
    hinted = Q(Exists(LtiHint.objects.filter(course=OuterRef("course"))))
    to_compare = hinted | Q(marks_due_at__lte=now, course__archived_at=None)
    owed = LtiMark.objects.filter(state=Delivery.OWED, due_at__lte=now)
    to_send = Q(Exists(owed.filter(column__context=OuterRef("pk"))), paused_until__lte=now)
    to_call = Q(platform__enabled=True) & (to_send | _roster_is_due(now) | _columns_are_due(now))
    return LtiContext.objects.filter(to_compare | to_call, held_until__lte=now)


def _tend(held: QuerySet[LtiContext]) -> None:
    if (context := held.select_related("platform", "course").first()) is None:
        return
    now, renew = timezone.now(), partial(_renew, held)
    calls = context.platform.enabled
    with closing(Connector(registration_of(context.platform), renew)) as connector:
        if calls and held.filter(_roster_is_due(now)).exists():
            _read(held, "roster", partial(sync_roster, context, connector), READ_EVERY)
        if calls and held.filter(_columns_are_due(now)).exists():
            pause = min(max(now - context.picked_at, FIRST_LOOK_AFTER), READ_EVERY)
            _read(held, "columns", partial(read_columns, context, connector), pause)
        follow_hints(context, renew, everyone=(everyone := context.marks_due_at <= now))
        if everyone:
            held.update(marks_due_at=now + RECONCILE_EVERY)
        if calls and context.paused_until <= now:
            send_owed(context, connector)


def _renew(held: QuerySet[LtiContext]) -> None:
    if not held.update(held_until=timezone.now() + LEASE):
        raise LeaseLost


def _read(
    held: QuerySet[LtiContext], what: str, read: Callable[[], None], pause: timedelta
) -> None:
    """It is put off first: a killed worker then leaves it due, and so does a request meanwhile."""
    due_at = f"{what}_due_at"
    again = {due_at: timezone.now() + READ_AGAIN_AFTER}
    held.update(**again)
    try:
        read()
    except PlatformError as error:
        logger.warning("Reading LTI %s failed: %s %s", what, error.problem.value, error.detail)
        held.update(**{f"{what}_problem": error.problem, f"{what}_detail": error.detail})
    else:
        held.update(**{f"{what}_problem": "", f"{what}_detail": ""})
        held.filter(**again).update(**{due_at: timezone.now() + pause})
