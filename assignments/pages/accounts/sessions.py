"""A session remembers which of the account's passwords opened it."""

import time
from typing import Any, cast

from django.contrib import auth
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.utils.functional import SimpleLazyObject

from assignments.accounts.models import Credential, User
from assignments.pages.accounts.language import Handler

CREDENTIAL = "credential"
SIGNED_IN_AT = "signed_in_at"


def held_account(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        request.user = cast("User", SimpleLazyObject(lambda: _holder(request)))
        return get_response(request)

    return middleware


@receiver(user_logged_in)
def remember(request: HttpRequest, user: User, **signal: Any) -> None:
    request.session[CREDENTIAL] = user.credential.pk if user.credential else None
    request.session[SIGNED_IN_AT] = time.time()
    user.end_links()


def _holder(request: HttpRequest) -> User | AnonymousUser:
    if not (pk := request.session.get(CREDENTIAL)):
        user = auth.get_user(request)
        return user.held_with(None) if isinstance(user, User) else AnonymousUser()
    # Django would end this session whenever the account's own password changed.
    found = Credential.every.select_related("user").filter(pk=pk, user__is_active=True).first()
    if found:
        holder = found.user.held_with(found)
        signed = request.session.get(auth.HASH_SESSION_KEY, "")
        if constant_time_compare(signed, holder.get_session_auth_hash()):
            return holder
    request.session.flush()
    return AnonymousUser()
