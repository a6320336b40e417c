"""What an account may do, and how every concept refuses.

Each concept's `permissions` holds its rules, for pages and API alike. Look objects up in the
`visible_*` querysets, so that what a person may not see does not exist for them. Use cases check
the `can_*` rules themselves and raise `PermissionDenied`.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from assignments.accounts.models import ApiToken, User


def require(allowed: bool, refusal: str) -> None:
    if not allowed:
        raise PermissionDenied(refusal)


def can_create_course(user: User) -> bool:
    return user.can_create_courses and user.credential is None


def can_administer(user: User) -> bool:
    return user.is_administrator and user.credential is None


def is_sole_holder(user: User) -> bool:
    """Whether this sign-in is the account's owner, or at least has no rival."""
    return user.credential is None and not (user.address_unproven and user.credentials.exists())


def can_rename(user: User) -> bool:
    """The name shows in every course, also in those that this sign-in does not open."""
    if user.came_by_launch:
        elsewhere = user.enrolments.exclude(platform_credential=user.credential)
        return not (user.activated or user.can_create_courses or elsewhere.exists())
    return is_sole_holder(user) and not user.enrolments.filter(locked=True).exists()


def own_tokens(user: User) -> QuerySet[ApiToken]:
    return user.tokens.filter(credential=user.credential)
