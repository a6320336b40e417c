"""The key with which the site signs what it sends to platforms."""

import logging
from contextlib import suppress
from datetime import timedelta
from functools import lru_cache
from typing import Any

from cryptography.hazmat.primitives.serialization import load_pem_private_key
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone
from pylti1p3.dynamic_registration import generate_key_pair
from pylti1p3.registration import Registration

from assignments.accounts.models import User
from assignments.lti.models import LtiKey, LtiPlatform
from assignments.lti.permissions import require_administrator

logger = logging.getLogger(__name__)

KEY_BITS = 2048
# Nothing that we sign lives for an hour. The rest is for a platform's clock and its queues.
PUBLISHED_FOR = timedelta(days=7)


def current_key() -> LtiKey:
    """The first is made when it is first needed."""
    if found := LtiKey.objects.filter(is_current=True).first():
        return found
    new = _new_key()
    with suppress(IntegrityError), transaction.atomic():
        new.save()
    return LtiKey.objects.get(is_current=True)


def published_keys() -> list[LtiKey]:
    current_key()
    shown = Q(is_current=True) | Q(published_until__gt=timezone.now())
    return list(LtiKey.objects.filter(shown).defer("private_pem"))


def public_jwk(key: LtiKey) -> dict[str, Any]:
    return dict(Registration.get_jwk(key.public_pem))


def rotate_key(actor: User, withdraw_old: bool = False) -> None:
    """`withdraw_old` is for a key that has leaked: platforms are to stop trusting it at once."""
    require_administrator(actor)
    new, now = _new_key(), timezone.now()
    # Of two rotations at once, one is enough.
    with suppress(IntegrityError), transaction.atomic():
        retired = {"is_current": False, "private_pem": "", "published_until": now + PUBLISHED_FOR}
        LtiKey.objects.filter(is_current=True).update(**retired)
        new.save()
    old = LtiKey.objects.filter(is_current=False)
    (old if withdraw_old else old.filter(published_until__lte=now)).delete()
    logger.info("Account %s rotated the LTI key", actor.pk)


def registration_of(platform: LtiPlatform) -> Registration:
    """Both sides, as the library takes them."""
    key = current_key()
    return (
        Registration()
        .set_issuer(platform.issuer)
        .set_client_id(platform.client_id)
        .set_auth_token_url(platform.token_url)
        .set_auth_audience(platform.token_audience)
        .set_tool_private_key(_loaded(key.private_pem))
        .set_tool_public_key(key.public_pem)
    )


@lru_cache(maxsize=1)
def _loaded(private_pem: str) -> Any:
    """Reading a key takes fifty times as long as signing with it."""
    return load_pem_private_key(private_pem.encode(), password=None)


def _new_key() -> LtiKey:
    private, public = generate_key_pair(KEY_BITS)
    return LtiKey(private_pem=private, public_pem=public)
