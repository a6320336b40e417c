"""One-time links that set a password. A mailed one opens the account, a copied one its courses."""

import re
import secrets
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from assignments.accounts.models import User
from assignments.accounts.tokens import digest_of
from assignments.courses.locks import AWAITING_LINK
from assignments.courses.models import Enrolment, Role
from assignments.courses.permissions import managed_courses
from assignments.invitations.care import accounts_in_care_of
from assignments.invitations.models import Link

COPIED = "c_"
# Earlier releases signed a copied link with its giver's id, and stored nothing.
SIGNED_KEY = re.compile(r"([0-9]{1,18})_(.+)")
BATCH = 500


def openable_by(instructor: User) -> QuerySet[Enrolment]:
    """Any place in their courses, but for their own and those that other instructors hold."""
    found = Enrolment.objects.filter(course__in=managed_courses(instructor), user__is_active=True)
    return found.filter(~Q(role=Role.INSTRUCTOR) | AWAITING_LINK).exclude(user=instructor)


def link_path(user: User) -> str:
    """Only for a link that goes straight to the account's mailbox."""
    return _path(user, _signer("mail").make_token(user))


def copied_paths(instructor: User, people: Sequence[Enrolment]) -> dict[int, str]:
    """New links by enrolment id, for those of `people` whom `instructor` may let in."""
    Link.objects.filter(created_at__lt=_oldest()).delete()
    places = defaultdict(list)
    for user, pk in openable_by(instructor).values_list("user", "pk"):
        places[user].append(pk)
    paths, links = {}, []
    for each in people:
        if each.pk in places[each.user_id]:
            key = COPIED + secrets.token_hex(20)
            paths[each.pk] = _path(each.user, key)
            link = Link(digest=digest_of(key), enrolment=each, opens=places[each.user_id])
            link.given_by, link.vouches = instructor, instructor.credential is None
            links.append(link)
    Link.objects.bulk_create(links, BATCH)
    return paths


def is_copied(key: str) -> bool:
    return key.startswith(COPIED) or bool(SIGNED_KEY.fullmatch(key))


def copied_link(user: User, key: str) -> Link | None:
    """The link, while it works. Nothing done in another instructor's course can end it."""
    if signed := SIGNED_KEY.fullmatch(key):
        return _signed_link(user, signed[1], signed[2])
    live = Link.objects.filter(created_at__gte=_oldest(), given_by__is_active=True)
    link = live.filter(digest=digest_of(key), enrolment__user=user).first()
    return link if link and opened_by(link).filter(pk=link.enrolment_id).exists() else None


def opened_by(link: Link) -> QuerySet[Enrolment]:
    """The giver may have left a course since."""
    return openable_by(link.given_by).filter(pk__in=link.opens)


class LinkKeys:
    """The keys of django-allauth's reset pages."""

    def make_token(self, user: User) -> str:
        return _signer("mail").make_token(user)

    def check_token(self, user: User, key: str) -> bool:
        if is_copied(key):
            return copied_link(user, key) is not None
        return user.is_active and _signer("mail").check_token(user, key)


def _signed_link(user: User, giver_id: str, token: str) -> Link | None:
    giver = User.objects.filter(pk=giver_id, is_active=True).first()
    if giver is None or not _signer(str(giver.pk)).check_token(user, token):
        return None
    if not accounts_in_care_of(giver).filter(pk=user.pk).exists():
        return None
    return Link(opens=[each.pk for each in user.enrolments.all()], given_by=giver, vouches=True)


def _path(user: User, key: str) -> str:
    route = {"uidb36": user_pk_to_url_str(user), "key": key}
    return reverse("account_reset_password_from_key", kwargs=route)


def _oldest() -> datetime:
    return timezone.now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)


def _signer(source: str) -> PasswordResetTokenGenerator:
    signer = PasswordResetTokenGenerator()
    signer.key_salt = f"optgrade.link.{source}"
    return signer
