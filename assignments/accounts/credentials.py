"""An account's passwords: its own, and further ones that each open some of its courses.

One password cannot serve two instructors who do not trust each other: whoever could replace it
would shut the student out of the other's course. docs/operator/security.md has the threats.
"""

import secrets
from collections.abc import Iterator

from django.contrib.auth import authenticate
from django.contrib.auth.hashers import (
    UNUSABLE_PASSWORD_PREFIX,
    check_password,
    identify_hasher,
    make_password,
)
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from assignments.accounts.models import Credential, User
from assignments.accounts.permissions import require


def no_password() -> str:
    """Nobody can type it. `make_password(None)` asks the system for each letter separately."""
    return UNUSABLE_PASSWORD_PREFIX + secrets.token_hex(20)


def holder_of(request: HttpRequest | None, email: str, password: str) -> User | None:
    """The account as this password opens it."""
    user = authenticate(request, username=email, password=password)
    if isinstance(user, User):
        return user.held_with(None)
    try:
        user = User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        return None
    credential = next(_matching(user, password), None) if user.is_active else None
    return user.held_with(credential) if credential else None


def lock_account(user: User) -> User:
    """The stored account. Every change of who reaches which course waits for this lock."""
    return User.objects.select_for_update(no_key=True).get(pk=user.pk)


def lock_held(user: User) -> User:
    """A request that began before the account changed hands must leave no way back in."""
    stored = lock_account(user)
    if user.credential:
        held = Credential.every.filter(pk=user.credential.pk, password=user.credential.password)
        unchanged = held.exists()
    else:
        unchanged = stored.password == user.password
    require(unchanged, _("The password has just changed. Sign in again."))
    return stored


def hashed(user: User, password: str) -> str:
    """With one salt for the account, a thousand further passwords cannot slow its sign-in."""
    other = user.credentials.values_list("password", flat=True).first()
    return make_password(password, identify_hasher(other).decode(other)["salt"] if other else None)


def unite(user: User, password: str) -> None:
    """`user` has just set `password`. Make one of all the account's passwords that equal it.

    The result opens more than its parts did, so their sessions and tokens end.
    """
    twins = list(_matching(user, password))
    if check_password(password, user.password):
        if not twins:
            return
        user.set_password(password)
        user.save(update_fields=["password"])
        user.tokens.filter(credential=None).delete()
        united = None
    elif len(twins) > 1:
        united = user.credentials.create(password=twins[0].password, language=user.language)
    else:
        return
    user.enrolments.filter(credential__in=twins).update(credential=united)
    user.held_with(united)
    drop_unused(user)


def drop_unused(user: User) -> None:
    user.credentials.filter(enrolments=None).delete()


def _matching(user: User, password: str) -> Iterator[Credential]:
    tried: dict[str, str] = {}
    for credential in user.credentials.all():
        recipe = credential.password.rpartition("$")[0]
        if recipe not in tried:
            hasher = identify_hasher(credential.password)
            parts = hasher.decode(credential.password)
            cost = [parts["iterations"]] if "iterations" in parts else []
            tried[recipe] = hasher.encode(password, parts["salt"], *cost)
        if constant_time_compare(tried[recipe], credential.password):
            yield credential
