"""Who hears of what happens in a thread, and what the course's history keeps of it."""

from typing import NamedTuple

from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.comments.models import Thread
from assignments.comments.permissions import students_of, visible_work
from assignments.courses.permissions import STAFF
from assignments.courses.trail import record
from assignments.notices.actions import notify


class Event(NamedTuple):
    action: str
    history: str
    """Without the comment's text, which its author may withdraw."""
    history_of_upload: str
    """Uploads to labs are numbered apart from submissions."""
    notice: str = ""


COMMENTED = Event(
    "comments.write",
    gettext_noop("Commented on submission %(number)s to “%(assignment)s”."),
    gettext_noop("Commented on upload %(number)s to “%(assignment)s”."),
    gettext_noop("%(name)s commented on “%(title)s”"),
)
ASKED = Event(
    "comments.ask_remark",
    gettext_noop("Asked for a re-mark of submission %(number)s to “%(assignment)s”."),
    gettext_noop("Asked for a re-mark of upload %(number)s to “%(assignment)s”."),
    gettext_noop("%(name)s asked for a re-mark of “%(title)s”"),
)
CLOSED = Event(
    "comments.close_remark",
    gettext_noop("Closed the request for a re-mark of submission %(number)s to “%(assignment)s”."),
    gettext_noop("Closed the request for a re-mark of upload %(number)s to “%(assignment)s”."),
    gettext_noop("%(name)s closed the request for a re-mark of “%(title)s”"),
)
DISMISSED = Event(
    "comments.dismiss",
    gettext_noop(
        "Marked a comment on submission %(number)s to “%(assignment)s” as needing no answer."
    ),
    gettext_noop("Marked a comment on upload %(number)s to “%(assignment)s” as needing no answer."),
)
CORRECTED = Event(
    "comments.correct",
    gettext_noop("Corrected a comment on submission %(number)s to “%(assignment)s”."),
    gettext_noop("Corrected a comment on upload %(number)s to “%(assignment)s”."),
)
WITHDRAWN = Event(
    "comments.withdraw",
    gettext_noop("Withdrew a comment on submission %(number)s to “%(assignment)s”."),
    gettext_noop("Withdrew a comment on upload %(number)s to “%(assignment)s”."),
)


def tell(actor: User, thread: Thread, event: Event) -> None:
    assignment = thread.assignment
    where = {"number": thread.submission_id or thread.lab_upload_id, "assignment": assignment}
    template = event.history if thread.submission_id else event.history_of_upload
    record(actor, assignment.course, event.action, template, **where)
    if event.notice and (work := visible_work(actor, thread)):
        people = {*students_of(work), *_staff_to_tell(actor, thread)} - {actor.pk}
        notify(people, assignment, event.action, event.notice, thread.link, name=actor)


def _staff_to_tell(actor: User, thread: Thread) -> set[int]:
    """Those who have written in it. A student whom none has answered yet is heard by all."""
    enrolled = thread.assignment.course.enrolments.filter(role__in=STAFF, user__is_active=True)
    staff = set(enrolled.values_list("user", flat=True))
    taking_part = staff & set(thread.comments.values_list("author", flat=True))
    return taking_part if taking_part or actor.pk in staff else staff
