"""Choosing a password at a link."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assignments.accounts.actions import hand_over
from assignments.accounts.credentials import drop_unused, hashed, lock_account, unite
from assignments.accounts.models import Credential, User
from assignments.courses.models import Course
from assignments.invitations.care import accounts_within
from assignments.invitations.links import LinkKeys, copied_link, is_copied, opened_by
from assignments.invitations.models import Link


@transaction.atomic
def use_link(user: User, key: str, password: str) -> User:
    """Returns the account as `password` now opens it."""
    user = lock_account(user)
    if not is_copied(key) and LinkKeys().check_token(user, key):
        hand_over(user, password)
    elif link := copied_link(user, key):
        _open_courses(user, link, password)
    else:
        raise ValidationError(_("This link has been used or is no longer valid."))
    return user


def _open_courses(user: User, link: Link, password: str) -> None:
    """The link's courses pass to `password`. The others stay with whoever holds them."""
    voucher = link.given_by if link.vouches else None
    opened = user.enrolments.filter(pk__in=list(opened_by(link).values_list("pk", flat=True)))
    new = user.credentials.create(password=hashed(user, password), language=user.language)
    opened.filter(platform_credential__in_doubt=True).update(platform_credential=None)
    opened.update(credential=new, locked=False, identity_confirmed=True, vouched_by=voucher)
    Link.objects.filter(enrolment__in=opened).delete()
    drop_unused(user)
    unite(user.held_with(new), password)
    if user.credential is None:
        return
    if _displaces_nobody(user, user.credential):
        _make_own(user, user.credential, voucher)
    elif user.vouched_by_id == link.given_by_id:
        User.objects.filter(pk=user.pk).update(vouched_by=None)


def _displaces_nobody(user: User, credential: Credential) -> bool:
    if not user.activated:
        return not user.can_create_courses
    courses = Course.objects.filter(enrolments__credential=credential)
    return accounts_within(courses).filter(pk=user.pk).exists()


def _make_own(user: User, credential: Credential, voucher: User | None) -> None:
    user.enrolments.filter(credential=None).update(locked=True, identity_confirmed=False)
    credential.enrolments.update(credential=None)
    user.disown_vouchers()
    user.password, user.address_unproven, user.vouched_by = credential.password, True, voucher
    user.password_by_link = True
    user.save(update_fields=["password", "address_unproven", "vouched_by", "password_by_link"])
    user.tokens.filter(credential=None).delete()
    credential.delete()
    user.held_with(None)
