"""Rate limits, counted in the database so that they hold in every process and with no broker.

A campus shares one address, and anybody can type another person's e-mail address. So the ways in
are counted for each pair of the two, and never for either alone.
"""

import ipaddress
import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assignments.accounts.models import Credential, RateWindow, User


class Limit(NamedTuple):
    name: str
    tries: int
    minutes: int


SIGN_IN = Limit("sign-in", tries=10, minutes=5)
JOIN = Limit("join", tries=10, minutes=5)
# Setting a password shows whether it is another of the account's, so that is a guess too.
NEW_PASSWORD = Limit("new-password", tries=10, minutes=5)
RESET = Limit("reset", tries=5, minutes=60)


class TooOften(ValidationError):
    """A form shows it as any other refusal. The API answers 429."""

    def __init__(self, message: str, retry_after: int) -> None:
        super().__init__(message, code="too_often")
        self.retry_after = retry_after


def admit_upload(user: User) -> None:
    """Count an upload, or raise `TooOften`. The count is undone with the caller's transaction."""
    limit = Limit("upload", settings.OPTGRADE_UPLOADS_PER_MINUTE, minutes=1)
    if limit.tries and (seconds := _count(limit, _key(limit, str(user.pk)))):
        reason = _("You are uploading very quickly. This upload was not stored and cost nothing.")
        raise TooOften(f"{reason} {_advice(seconds)}", seconds)


def admit_practice(user: User) -> None:
    """As `admit_upload`, but counted apart, so that practice never holds up a submission."""
    limit = Limit("practice", settings.OPTGRADE_PRACTICE_PER_MINUTE, minutes=1)
    if limit.tries and (seconds := _count(limit, _key(limit, str(user.pk)))):
        reason = _("You have reached the limit of practice runs in a minute, which is %(most)s.")
        raise TooOften(f"{reason % {'most': limit.tries}} {_advice(seconds)}", seconds)


def admit_comment(user: User) -> None:
    """As `admit_upload`, for a comment or a correction."""
    limit = Limit("comment", settings.OPTGRADE_COMMENTS_PER_MINUTE, minutes=1)
    if limit.tries and (seconds := _count(limit, _key(limit, str(user.pk)))):
        reason = _("You are commenting very quickly. This comment was not stored.")
        raise TooOften(f"{reason} {_advice(seconds)}", seconds)


def admit(limit: Limit, request: HttpRequest, email: str) -> None:
    """Count a try for this account from the request's address, or raise `TooOften`."""
    _drop_ended_windows()
    if seconds := _count(limit, _visitor_key(limit, request, email)):
        reason = _("There have been too many tries.")
        raise TooOften(f"{reason} {_advice(seconds)}", seconds)


@contextmanager
def guess(limit: Limit, request: HttpRequest, email: str) -> Iterator[None]:
    """`admit` for a block that raises on a wrong password or code. A right one clears the count.

    Counting comes first, so that guesses sent together cannot all slip under the limit.
    """
    admit(limit, request, email)
    yield
    window = RateWindow.objects.filter(key=_visitor_key(limit, request, email))
    if Credential.objects.filter(user__email=User.objects.normalize_email(email)).exists():
        # Knowing one of an account's passwords must not buy more guesses at the others.
        window.filter(tries__gt=0).update(tries=F("tries") - 1)
    else:
        window.delete()


def admit_password_change(request: HttpRequest, user: User) -> None:
    if user.credentials.exists():
        admit(NEW_PASSWORD, request, user.email)


@transaction.atomic
def _count(limit: Limit, key: str) -> int:
    """The seconds to wait, or 0 if the try is admitted. A refused try does not prolong the wait."""
    now = timezone.now()
    # One statement makes the row or locks it, so that nobody deletes it in between.
    RateWindow.objects.bulk_create(
        [RateWindow(key=key, ends_at=now)],
        update_conflicts=True,
        unique_fields=["key"],
        update_fields=["key"],
    )
    window = RateWindow.objects.get(key=key)
    if window.ends_at <= now:
        window.tries, window.ends_at = 0, now + timedelta(minutes=limit.minutes)
    if window.tries >= limit.tries:
        return min(math.ceil((window.ends_at - now).total_seconds()), 60 * limit.minutes)
    window.tries += 1
    window.save()
    return 0


@transaction.atomic
def _drop_ended_windows() -> None:
    ended = RateWindow.objects.filter(ends_at__lte=timezone.now())
    idle = list(ended.select_for_update(skip_locked=True).values_list("pk", flat=True)[:100])
    RateWindow.objects.filter(pk__in=idle).delete()


def _visitor_key(limit: Limit, request: HttpRequest, email: str) -> str:
    return _key(limit, User.objects.normalize_email(email), _network(request))


def _key(limit: Limit, *parts: str) -> str:
    # People sometimes type their password into the address field.
    return salted_hmac(f"optgrade.rate.{limit.name}", ascii(parts), algorithm="sha256").hexdigest()


def _network(request: HttpRequest) -> str:
    try:
        address = ipaddress.ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return ""
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    # One IPv6 subscriber holds a whole /64.
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


def _advice(seconds: int) -> str:
    minutes = math.ceil(seconds / 60)
    return ngettext(
        "Try again in %(minutes)s minute.", "Try again in %(minutes)s minutes.", minutes
    ) % {"minutes": minutes}
