"""One-time links that set a password, and whose accounts an instructor may have them for."""

import re

from allauth.account.utils import user_pk_to_url_str
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse

from assignments.accounts.models import User
from assignments.courses.models import AuditEvent, Course, Enrolment, Role
from assignments.labs.models import HandMark
from assignments.submissions.models import Credit, Submission

COPIED_KEY = re.compile(r"([0-9]{1,18})_(.+)")


def accounts_in_care_of(instructor: User) -> QuerySet[User]:
    """The accounts that would give `instructor` nothing beyond their own courses."""
    own = Course.objects.filter(enrolments__user=instructor, enrolments__role=Role.INSTRUCTOR)
    enrolments = Enrolment.objects.filter(user=OuterRef("pk"))
    uploads = Submission.objects.filter(author=OuterRef("pk"))
    credits = Credit.objects.filter(person=OuterRef("pk"))
    marks = HandMark.objects.filter(student=OuterRef("pk"))
    changes = AuditEvent.objects.filter(actor=OuterRef("pk"))
    never_activated = Q(password__startswith="!", last_login=None)
    return User.objects.filter(
        Exists(enrolments),
        ~Exists(enrolments.exclude(course__in=own)),
        ~Exists(uploads.exclude(assignment__course__in=own)),
        ~Exists(credits.exclude(assignment__course__in=own)),
        ~Exists(marks.exclude(part__lab__assignment__course__in=own)),
        ~Exists(changes.exclude(course__in=own)),
        ~Exists(enrolments.filter(role=Role.INSTRUCTOR)) | never_activated,
        can_create_courses=False,
        is_active=True,
    ).exclude(pk=instructor.pk)


def link_path(user: User, copied_by: User | None = None) -> str:
    """Leave `copied_by` out only for a link that goes straight to the account's mailbox."""
    key = _signer(copied_by).make_token(user)
    if copied_by:
        key = f"{copied_by.pk}_{key}"
    route = {"uidb36": user_pk_to_url_str(user), "key": key}
    return reverse("account_reset_password_from_key", kwargs=route)


def copier_of(key: str) -> User | None:
    found = COPIED_KEY.fullmatch(key)
    return User.objects.filter(pk=found[1], is_active=True).first() if found else None


class LinkKeys:
    """The keys of django-allauth's reset pages. A copied key is signed with who copied it."""

    def make_token(self, user: User) -> str:
        return _signer(None).make_token(user)

    def check_token(self, user: User, key: str) -> bool:
        copier = copier_of(key)
        if copier is None:
            return user.is_active and _signer(None).check_token(user, key)
        # The account may have joined another course since the link was made.
        in_care = accounts_in_care_of(copier).filter(pk=user.pk).exists()
        return in_care and _signer(copier).check_token(user, key.partition("_")[2])


def _signer(copier: User | None) -> PasswordResetTokenGenerator:
    signer = PasswordResetTokenGenerator()
    signer.key_salt = f"optgrade.link.{copier.pk if copier else 'mail'}"
    return signer
