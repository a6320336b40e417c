"""What staff ask for on a linked course. A worker makes the requests."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.actions import require_instructor
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.lti.marks.hints import note_change
from assignments.lti.marks.owing import marks_of, owe_again
from assignments.lti.models import Delivery, LtiContext, LtiHint
from assignments.lti.people import places


def ask_for_roster(actor: User, context: LtiContext) -> None:
    require_instructor(actor, context.course)
    _require_enabled(context)
    if not context.members_url:
        raise ValidationError(_("The platform has not offered its roster in any launch yet."))
    now = timezone.now()
    LtiContext.objects.filter(pk=context.pk).update(roster_due_at=now, columns_due_at=now)


@transaction.atomic
def send_again(actor: User, context: LtiContext, everything: bool = False) -> int:
    """Those that are owed or were refused, or with `everything` those that arrived too."""
    require_staff(actor, context.course)
    _require_enabled(context)
    now, marks = timezone.now(), marks_of(context)
    LtiContext.objects.filter(pk=context.pk).update(paused_until=now, columns_due_at=now)
    count = owe_again(marks.exclude(state=Delivery.SENT))
    if everything:
        # To take a mark back twice could erase one that was entered on the platform since.
        count += owe_again(marks.filter(state=Delivery.SENT).exclude(score=None))
    note_change(context.course_id)
    template = gettext_noop("Asked to send marks to the platform again: %(count)s.")
    record(actor, context.course, "lti.resend", template, count=count)
    return count


@transaction.atomic
def unlink(actor: User, context: LtiContext) -> None:
    """Everybody stays enrolled. Only an account that a launch made still opens it by a launch."""
    context = places.locked(context)
    require_instructor(actor, context.course)
    template = gettext_noop("Unlinked the course from “%(title)s” on %(platform)s.")
    values = {"title": str(context), "platform": context.platform.name}
    record(actor, context.course, "lti.unlink", template, **values)
    joined_later = places.joined(context).filter(
        platform_credential__identity__made_the_account=False
    )
    joined_later.update(platform_credential=None)
    LtiHint.objects.filter(course=context.course).delete()
    context.delete()


def _require_enabled(context: LtiContext) -> None:
    if not context.platform.enabled:
        raise ValidationError(_("This platform is switched off here."))
