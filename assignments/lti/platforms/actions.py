"""Registering a platform by hand, editing it and switching it off."""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from assignments.accounts.credentials import no_password
from assignments.accounts.models import ApiToken, Credential, User
from assignments.lti.models import LtiPlatform
from assignments.lti.permissions import require_administrator
from assignments.lti.wire.addresses import check_address, origin_of
from assignments.lti.wire.messages import MAX_ID
from assignments.validators import plain

logger = logging.getLogger(__name__)

ADDRESSES = ("auth_url", "token_url", "keys_url")
# The origins go into a header, of which proxies take 4 kB.
MAX_LISTED = {"deployment_ids": 1000, "frame_origins": 10}


class Tool(NamedTuple):
    """What a platform must be told of this site."""

    login_url: str
    launch_url: str
    keys_url: str


def tool_at(absolute: Callable[[str], str]) -> Tool:
    return Tool(*(absolute(reverse(route)) for route in ("lti-login", "lti-launch", "lti-keys")))


def register_platform(actor: User, **fields: Any) -> LtiPlatform:
    require_administrator(actor)
    platform = _store(LtiPlatform(), fields)
    logger.info("Account %s registered LTI platform %s", actor.pk, platform.pk)
    return platform


@transaction.atomic
def edit_platform(actor: User, platform: LtiPlatform, **changes: Any) -> LtiPlatform:
    """Switching it off ends the sessions and tokens of all whom it has signed in."""
    require_administrator(actor)
    stored = _store(LtiPlatform.objects.select_for_update(no_key=True).get(pk=platform.pk), changes)
    if not stored.enabled:
        Credential.every.filter(identity__platform=stored).update(password=no_password())
        ApiToken.objects.filter(credential__identity__platform=stored).delete()
    logger.info("Account %s edited LTI platform %s", actor.pk, platform.pk)
    return stored


def _store(platform: LtiPlatform, fields: dict[str, Any]) -> LtiPlatform:
    for name, value in fields.items():
        given = _listed(name, value) if name in MAX_LISTED else value
        given = given.strip() if isinstance(given, str) else given
        # One that stays need not pass again, or a platform could not always be switched off.
        if name in ADDRESSES and given != getattr(platform, name):
            check_address(str(given), name)
        setattr(platform, name, given)
    platform.clean_fields()
    try:
        with transaction.atomic():
            platform.save()
    except IntegrityError as error:
        refusal = _("A platform with this issuer and client ID is already registered.")
        raise ValidationError({"client_id": refusal}) from error
    return platform


def _listed(field: str, given: list[str]) -> list[str]:
    words = [word for each in given if (word := plain(field, each, MAX_ID))]
    if len(words) > MAX_LISTED[field]:
        refusal = _("Give at most %(most)s.") % {"most": MAX_LISTED[field]}
        raise ValidationError({field: refusal})
    if field == "frame_origins":
        words = [origin_of(each) for each in words]
        if not all(words):
            raise ValidationError({field: _("Give a whole address that begins with https://.")})
    return list(dict.fromkeys(words))
