"""Writing, closing, correcting and withdrawing. None of it touches a mark."""

import hashlib
import re
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.accounts.rate_limits import admit_comment
from assignments.comments import telling
from assignments.comments.awaiting import settle
from assignments.comments.models import Comment, Remark, Thread, Work
from assignments.comments.permissions import require_author, students_of, visible_work
from assignments.comments.places import place_in
from assignments.courses.permissions import STAFF
from assignments.submissions.models import Submission
from assignments.validators import plain

MAX_TEXT = 5_000
# Of students, on one submission. Its report shows them all, and must still open.
MAX_COMMENTS = 200
# With no key to go by, the same words sent again this soon are a double click.
DOUBLE_CLICK = timedelta(seconds=10)


def start_thread(
    author: User,
    work: Work,
    text: str,
    *,
    file: str = "",
    cell: int | None = None,
    line: int | None = None,
    asks_for_remark: bool = False,
    key: str = "",
) -> Comment:
    """The same comment sent again with the same `key` is the first one, not a second."""
    text, place = _plain(text), place_in(work, file, cell, line)
    about = {"submission" if isinstance(work, Submission) else "lab_upload": work}
    digest = _digest(author, key, text, "start", *about, work.pk, place, asks_for_remark)
    remark = Remark.OPEN if asks_for_remark else ""
    thread = Thread(assignment=work.assignment, remark=remark, **about, **place._asdict())
    with transaction.atomic():
        by_staff = _enter(author, thread)
        if earlier := _sent_before(digest, key):
            return earlier
        if asks_for_remark:
            _check_request(author, work)
        thread.updated_at = timezone.now()
        thread.save()
        comment = _write(author, thread, text, by_staff, digest)
        _finish(author, thread, telling.ASKED if asks_for_remark else telling.COMMENTED)
        comment.refresh_from_db(fields=["awaits_staff"])
    return comment


@transaction.atomic
def reply(author: User, thread: Thread, text: str, key: str = "") -> Comment:
    text = _plain(text)
    digest = _digest(author, key, text, "reply", thread.pk)
    thread, by_staff = _enter_thread(author, thread)
    if earlier := _sent_before(digest, key):
        return earlier
    comment = _write(author, thread, text, by_staff, digest)
    _finish(author, thread, telling.COMMENTED)
    comment.refresh_from_db(fields=["awaits_staff"])
    return comment


@transaction.atomic
def close_thread(actor: User, thread: Thread, text: str = "", key: str = "") -> None:
    """End a request for a re-mark, or take a comment off the staff's list. `text` is an answer."""
    thread, by_staff = _enter_thread(actor, thread)
    require(by_staff, _("Only the course's staff may."))
    text = _plain(text) if text.strip() else ""
    if text:
        digest = _digest(actor, key, text, "close", thread.pk)
        if _sent_before(digest, key):
            return
        _write(actor, thread, text, by_staff, digest)
    elif not thread.awaits_staff:
        return
    event = telling.COMMENTED if text else telling.DISMISSED
    if thread.remark == Remark.OPEN:
        thread.remark, event = Remark.CLOSED, telling.CLOSED
        thread.closed_at, thread.closed_by = thread.updated_at, actor
    thread.cleared_at = thread.updated_at
    _finish(actor, thread, event)


@transaction.atomic
def correct(actor: User, comment: Comment, text: str) -> None:
    thread = _enter_own(actor, comment)
    text = _plain(text)
    if comment.withdrawn_at:
        raise ValidationError(_("This comment has been withdrawn. Write a new one."))
    if text != comment.text:
        admit_comment(actor)
        comment.edited_at = thread.updated_at
        _replace_text(comment, thread, text)
        _finish(actor, thread, telling.CORRECTED)


@transaction.atomic
def withdraw(actor: User, comment: Comment) -> None:
    """An open request for a re-mark ends with its reason."""
    thread = _enter_own(actor, comment)
    if comment.withdrawn_at:
        return
    if thread.remark == Remark.OPEN and comment == thread.comments.first():
        thread.remark = Remark.WITHDRAWN
    comment.withdrawn_at = thread.updated_at
    _replace_text(comment, thread, "")
    _finish(actor, thread, telling.WITHDRAWN)


def open_request(student: User, work: Work) -> Thread | None:
    """On any of their work for its assignment, or for its whole lab: it all makes one mark."""
    assignment = work.assignment
    requests = Thread.objects.filter(remark=Remark.OPEN)
    if not (assignment.is_lab or assignment.part_of_id):
        return requests.filter(assignment=assignment, submission__author=student).first()
    own = student.credits.filter(assignment=assignment.part_of_id or assignment.pk).values("upload")
    on_code = Submission.objects.filter(lab_upload__in=own)
    return requests.filter(Q(lab_upload__in=own) | Q(submission__in=on_code)).first()


def _plain(text: str) -> str:
    """Line breaks stay, and so does the indentation of quoted code."""
    text = re.sub(r"\A\s*\n", "", re.sub(r"\r\n?", "\n", text).rstrip())
    if not text:
        raise ValidationError({"text": _("Write something first.")})
    if len(text) > MAX_TEXT:
        refusal = _("A comment may have up to %(most)s characters, and this one has %(count)s.")
        raise ValidationError({"text": refusal % {"most": MAX_TEXT, "count": len(text)}})
    plain("text", text, MAX_TEXT, lines=True)
    return text


def _digest(author: User, *request: object) -> str:
    return hashlib.sha256(ascii((author.pk, request)).encode()).hexdigest()


def _sent_before(digest: str, key: str) -> Comment | None:
    same = Comment.objects.filter(request_digest=digest)
    if not key:
        nothing_since = same.filter(created_at=F("thread__updated_at"))
        same = nothing_since.filter(created_at__gt=timezone.now() - DOUBLE_CLICK)
    return same.last()


def _enter(actor: User, thread: Thread) -> bool:
    """Say whether `actor` is staff, and lock their enrolment and the students'.

    So one person's two clicks, and two requests for a re-mark, come one after the other.
    """
    work = visible_work(actor, thread)
    taking_part = [actor.pk, *students_of(work)] if work else []
    people = thread.assignment.course.enrolments.filter(user__in=taking_part)
    roles = dict(people.select_for_update(no_key=True).order_by("id").values_list("user", "role"))
    require(actor.pk in roles, _("This report is another person's."))
    return roles[actor.pk] in STAFF


def _enter_thread(actor: User, thread: Thread) -> tuple[Thread, bool]:
    """The thread as it now stands, locked, with the moment of this change in `updated_at`."""
    by_staff = _enter(actor, thread)
    locked = Thread.objects.select_for_update(no_key=True).get(pk=thread.pk)
    locked.assignment = thread.assignment
    locked.updated_at = timezone.now()
    return locked, by_staff


def _enter_own(actor: User, comment: Comment) -> Thread:
    require_author(actor, comment)
    thread, _by_staff = _enter_thread(actor, comment.thread)
    comment.refresh_from_db()
    return thread


def _check_request(author: User, work: Work) -> None:
    require(
        author.pk in students_of(work),
        _("Only the student whose work it is may ask for a re-mark."),
    )
    if open_request(author, work):
        raise ValidationError(
            _("A request for a re-mark of this assignment is already open. Add to it instead.")
        )


def _write(author: User, thread: Thread, text: str, by_staff: bool, digest: str) -> Comment:
    beside = Q(thread__submission=thread.submission_id, thread__lab_upload=thread.lab_upload_id)
    written = Comment.objects.filter(beside, by_staff=False)
    if not by_staff and written.count() >= MAX_COMMENTS:
        refusal = _("This submission has reached the limit of students' comments, %(most)s.")
        raise ValidationError(refusal % {"most": MAX_COMMENTS})
    admit_comment(author)
    return thread.comments.create(
        author=author,
        by_staff=by_staff,
        text=text,
        request_digest=digest,
        created_at=thread.updated_at,
    )


def _replace_text(comment: Comment, thread: Thread, text: str) -> None:
    comment.revisions.create(text=comment.text, replaced_at=thread.updated_at)
    comment.text = text
    comment.save(update_fields=["text", "edited_at", "withdrawn_at"])


def _finish(actor: User, thread: Thread, event: telling.Event) -> None:
    thread.save(update_fields=["remark", "closed_at", "closed_by", "cleared_at", "updated_at"])
    settle(thread)
    telling.tell(actor, thread, event)
