"""What an account may do, and how every concept refuses.

Each concept's `permissions` holds its rules, for pages and API alike. Look objects up in the
`visible_*` querysets, so that what a person may not see does not exist for them. Use cases check
the `can_*` rules themselves and raise `PermissionDenied`.
"""

from django.core.exceptions import PermissionDenied

from assignments.accounts.models import User


def require(allowed: bool, refusal: str) -> None:
    if not allowed:
        raise PermissionDenied(refusal)


def can_create_course(user: User) -> bool:
    return user.can_create_courses
