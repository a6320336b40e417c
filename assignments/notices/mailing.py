"""Sends the letters that notices owe. Any number of processes may do so at once."""

import logging
import threading
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core import mail
from django.core.mail.backends.base import BaseEmailBackend
from django.db import connection
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from assignments.notices.models import Notice
from assignments.notices.permissions import unread_notices

logger = logging.getLogger(__name__)

ROUND_SECONDS = 2.0
# Mail servers limit the messages of one connection, commonly to a hundred.
LETTERS_IN_A_ROUND = 50
# Each step of a delivery ends within EMAIL_TIMEOUT, so only a dead sender's lease lapses.
LEASE = timedelta(minutes=10)
FIRST_PAUSE = timedelta(seconds=5)
LONGEST_PAUSE = timedelta(hours=1)
# Outlasts a mail server that is down for a weekend.
GIVEN_UP_AFTER = timedelta(days=3)


def start_mailing(stopping: threading.Event) -> None:
    """In a thread of its own, so that a mail server which hangs holds up nothing else."""
    if settings.OPTGRADE_SENDS_MAIL:
        threading.Thread(target=_keep_sending, args=(stopping,), name="mail", daemon=True).start()


def send_owed() -> int:
    """One round. Returns how many letters went out."""
    due = Notice.objects.filter(mail_due_at__lte=timezone.now()).order_by("mail_due_at", "id")
    server, sent = mail.get_connection(), 0
    try:
        for notice in due.select_related("recipient", "course", "assignment")[:LETTERS_IN_A_ROUND]:
            try:
                sent += _claim(notice) and _deliver(notice, server)
            except (OSError, ValueError) as error:
                _put_off(notice, error)
                # These two are about one address. After any other the server is of no use.
                if not isinstance(error, SMTPRecipientsRefused | ValueError):
                    break
    finally:
        with suppress(OSError):
            server.close()
    return sent


def _keep_sending(stopping: threading.Event) -> None:
    while not stopping.wait(ROUND_SECONDS):
        try:
            send_owed()
        except Exception as error:
            logger.warning("Mailing failed, and will be tried again: %r", error)
        finally:
            # A worker's children, forked later, must not share its connection.
            connection.close()


def _claim(notice: Notice) -> bool:
    untouched = Notice.objects.filter(
        pk=notice.pk, mail_tries=notice.mail_tries, mail_due_at__isnull=False
    )
    notice.mail_tries += 1
    return bool(untouched.update(mail_tries=notice.mail_tries, mail_due_at=timezone.now() + LEASE))


def _deliver(notice: Notice, server: BaseEmailBackend) -> bool:
    if wanted := _still_wanted(notice):
        server.open()
        server.send_messages([_letter(notice)])
    mailed_at = timezone.now() if wanted else None
    Notice.objects.filter(pk=notice.pk).update(mail_due_at=None, mailed_at=mailed_at)
    return wanted


def _still_wanted(notice: Notice) -> bool:
    if notice.created_at < timezone.now() - GIVEN_UP_AFTER:
        logger.warning("%s could not be mailed in time, and is on the site alone", notice)
        return False
    person = notice.recipient
    unread = unread_notices(person).filter(pk=notice.pk)
    return person.is_active and person.has_address and person.mail_notices and unread.exists()


def _put_off(notice: Notice, error: Exception) -> None:
    seconds = FIRST_PAUSE.total_seconds() * 2 ** min(notice.mail_tries - 1, 20)
    pause = min(timedelta(seconds=seconds), LONGEST_PAUSE)
    held = Notice.objects.filter(pk=notice.pk, mail_tries=notice.mail_tries)
    held.update(mail_due_at=timezone.now() + pause)
    logger.warning("%s was not mailed, and will be tried again: %r", notice, error)


def _letter(notice: Notice) -> mail.EmailMessage:
    """It has no comment's text and no score: the address may never have been proven."""
    site = settings.OPTGRADE_PUBLIC_URL
    with translation.override(notice.recipient.language or notice.language):
        message = notice.message
        switch = _("You can switch these letters off on your account page.")
    parts = (notice.course.title, message, site and site + notice.link, switch)
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {
        "Auto-Submitted": "auto-generated",
        # The same at every try, so that a mailbox can tell a repeat after a broken connection.
        "Message-ID": f"<notice.{notice.pk}.{notice.created_at:%Y%m%d%H%M%S%f}@{domain}>",
    }
    return mail.EmailMessage(
        " ".join(message.split()),
        "\n\n".join(filter(None, parts)),
        to=[notice.recipient.email],
        headers=headers,
    )
