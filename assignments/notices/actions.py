from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone, translation

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import STAFF
from assignments.notices.models import Notice
from assignments.notices.permissions import unread_notices
from assignments.publishing.models import Assignment

# About as long as reading one submission takes: ten comments on its lines make one letter.
ONE_LETTER_WITHIN = timedelta(minutes=15)


def notify(
    people: Iterable[int],
    about: Assignment | Course,
    kind: str,
    template: str,
    link: str,
    /,
    **values: object,
) -> None:
    """Tell those of the ids in `people` who are in the course. Mail is only noted as owed.

    Call it in the change's transaction, with a `gettext_noop` template of %(name)s fields, in
    which %(title)s stands for the title of `about`. `link` is a path on the site.
    """
    course, assignment = (about, None) if isinstance(about, Course) else (about.course, about)
    page, _, anchor = link.partition("#")
    said = {"template": template, "values": {k: str(v) for k, v in values.items()}, "page": page}
    members = list(
        course.enrolments.filter(user__in=people, user__is_active=True).values_list(
            "user", "role", "user__mail_notices"
        )
    )
    by_mail = {pk for pk, _, wants in members if wants and settings.OPTGRADE_SENDS_MAIL}
    now = timezone.now()
    lately = Notice.objects.filter(read_at=None, created_at__gt=now - ONE_LETTER_WITHIN, **said)
    lettered = lately.filter(recipient__in=by_mail).exclude(mail_due_at=None, mailed_at=None)
    by_mail -= set(lettered.values_list("recipient", flat=True))
    Notice.objects.bulk_create(
        Notice(
            recipient_id=pk,
            course=course,
            assignment=assignment,
            kind=kind,
            for_staff=role in STAFF,
            anchor=anchor,
            mail_due_at=now if pk in by_mail else None,
            language=translation.get_language() or "",
            **said,
        )
        for pk, role, _ in members
    )


def mark_read(user: User, up_to: int | None = None) -> None:
    """`up_to` is the id of the newest that the reader saw, so that a later one stays unread."""
    unread = unread_notices(user)
    _mark(unread if up_to is None else unread.filter(pk__lte=up_to))


def mark_one_read(user: User, notice: Notice) -> None:
    _mark(unread_notices(user).filter(pk=notice.pk))


def mark_page_read(user: User, notice: Notice) -> None:
    """Whoever follows a notice sees what the others about that page tell too."""
    _mark(unread_notices(user).filter(page=notice.page))


def _mark(notices: QuerySet[Notice]) -> None:
    notices.update(read_at=timezone.now())
