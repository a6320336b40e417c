"""A launch: the login that begins it, and the signed token that ends it.

The library's own launch keeps its state in one process's memory, never uses up a nonce, allows
no clock to be ahead and reads neither `azp` nor a second audience. So PyJWT is called directly.
"""

import json
import secrets
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from urllib.parse import urlencode

import jwt
import pydantic
from django.core.cache import cache
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.tokens import digest_of
from assignments.lti.models import LtiContext, LtiLaunch, LtiPlatform
from assignments.lti.wire.addresses import origin_of
from assignments.lti.wire.messages import Message, is_id
from assignments.lti.wire.problems import PlatformError
from assignments.lti.wire.services import fetch_object

# The platform may ask the person to sign in on the way.
LOGIN_LASTS = timedelta(minutes=10)
# Time to set a course up and to choose among its tasks.
LAUNCH_LASTS = timedelta(hours=1)
CLOCK_AHEAD_SECONDS = 60
# A key that the platform has withdrawn is trusted for this long.
KEYS_KEPT_SECONDS = 300


class Refused(Exception):
    """The launch goes no further, for the reason that the person is shown."""


class Login(NamedTuple):
    url: str
    launch: int
    cookie: str


@dataclass(frozen=True)
class Launch:
    """One that has been verified."""

    pk: int
    platform: LtiPlatform
    message: Message
    verified_at: datetime

    def context(self) -> LtiContext | None:
        found = self.platform.contexts.filter(context_id=self.message.context_id)
        return found.select_related("course").first()

    @property
    def origins(self) -> list[str]:
        """The platform's sites. Only its signed claims name a hosted Canvas's own."""
        own, said = self.platform, self.message
        urls = (own.issuer, own.auth_url, said.back_url, said.columns_url, said.members_url)
        found = [*own.frame_origins, *map(origin_of, urls), said.answer_origin]
        return list(dict.fromkeys(filter(None, found)))


def begin_login(given: Mapping[str, Any], launch_url: str) -> Login:
    platform = _platform(given.get("iss", ""), given.get("client_id", ""))
    deployment = given.get("lti_deployment_id", "")
    if not given.get("login_hint") or (deployment and not is_id(deployment)):
        raise Refused(_("The platform's request to sign in is incomplete."))
    state, nonce, cookie = (secrets.token_urlsafe(32) for _secret in range(3))
    launch = platform.launches.create(
        state=digest_of(state),
        cookie=digest_of(cookie),
        nonce=nonce,
        deployment_id=deployment,
        expires_at=timezone.now() + LOGIN_LASTS,
    )
    query = {
        **{"scope": "openid", "response_type": "id_token", "response_mode": "form_post"},
        **{"prompt": "none", "client_id": platform.client_id, "redirect_uri": launch_url},
        **{"state": state, "nonce": nonce},
        **{name: given[name] for name in ("login_hint", "lti_message_hint") if name in given},
    }
    separator = "&" if "?" in platform.auth_url else "?"
    return Login(platform.auth_url + separator + urlencode(query), launch.pk, cookie)


def verify(state: str, token: str) -> Launch:
    """Uses up the state and its nonce."""
    waiting = _live().filter(state=digest_of(state), message_json="")
    if (row := waiting.select_related("platform").first()) is None:
        raise _spent()
    claims = _claims(row.platform, token)
    if claims.get("nonce") != row.nonce:
        raise _forged("nonce")
    message = _message(claims)
    allowed = row.platform.deployment_ids or [message.deployment_id]
    if message.deployment_id not in allowed or row.deployment_id not in ("", message.deployment_id):
        refusal = _("The deployment “%(id)s” is not registered here, or did not begin this launch.")
        raise Refused(refusal % {"id": message.deployment_id})
    now = timezone.now()
    if not waiting.update(message_json=json.dumps(claims), expires_at=now + LAUNCH_LASTS):
        raise _spent()
    return Launch(row.pk, row.platform, message, now)


def issue_ticket(launch: Launch) -> str:
    ticket = secrets.token_urlsafe(32)
    LtiLaunch.objects.filter(pk=launch.pk).update(ticket=digest_of(ticket))
    return ticket


def with_ticket(ticket: str) -> Launch:
    return _verified(_live().filter(ticket=digest_of(ticket)))


def with_cookie(pk: int, cookie: str) -> Launch:
    """A launch signs in only the browser that began it, or a stranger could plant their own."""
    if not cookie:
        raise Refused(
            _(
                "This launch is over, or this browser did not begin it. "
                "Allow cookies for this site, and open the link on the platform again."
            )
        )
    return _verified(_live().filter(pk=pk, cookie=digest_of(cookie)))


def move_to_window(ticket: str) -> tuple[Launch, str]:
    """With the cookie for that window. Only a frame that has tasks to pick keeps its ticket."""
    launch, cookie = with_ticket(ticket), secrets.token_urlsafe(32)
    held = LtiLaunch.objects.filter(pk=launch.pk, ticket=digest_of(ticket))
    kept = digest_of(ticket) if launch.message.is_picking else ""
    if not held.update(cookie=digest_of(cookie), ticket=kept):
        raise _spent()
    return launch, cookie


def end_in_window(launch: Launch) -> None:
    row = LtiLaunch.objects.filter(pk=launch.pk)
    if launch.message.is_picking:
        row.update(cookie="")
    else:
        row.delete()


def drop_old_launches() -> None:
    old = LtiLaunch.objects.filter(expires_at__lte=timezone.now())
    # On SQLite even a DELETE that finds nothing waits for the write lock.
    if old.exists():
        old.delete()


def _live() -> QuerySet[LtiLaunch]:
    enabled = LtiPlatform.objects.filter(enabled=True)
    return LtiLaunch.objects.filter(expires_at__gt=timezone.now(), platform__in=enabled)


def _verified(rows: QuerySet[LtiLaunch]) -> Launch:
    if (row := rows.exclude(message_json="").select_related("platform").first()) is None:
        raise _spent()
    message = _message(json.loads(row.message_json))
    return Launch(row.pk, row.platform, message, row.expires_at - LAUNCH_LASTS)


def _platform(issuer: str, client_id: str) -> LtiPlatform:
    named = {"issuer": issuer} | ({"client_id": client_id} if client_id else {})
    found = list(LtiPlatform.objects.filter(**named)) if all(map(is_id, named.values())) else []
    if not found:
        refusal = _("No platform is registered with the issuer “%(issuer)s” and that client ID.")
        raise Refused(refusal % {"issuer": issuer[:200]})
    enabled = [each for each in found if each.enabled]
    if not enabled:
        raise Refused(_("This platform is switched off here."))
    if len(enabled) > 1:
        raise Refused(_("Several platforms have this issuer, and the request names no client ID."))
    return enabled[0]


def _claims(platform: LtiPlatform, token: str) -> dict[str, Any]:
    name = f"lti-keys-{digest_of(platform.keys_url)}"
    try:
        # The platform may have changed its keys since we last asked.
        with suppress(jwt.InvalidSignatureError):
            return _decoded(platform, token, cache.get(name))
        cache.set(name, keys := fetch_object(platform.keys_url).get("keys"), KEYS_KEPT_SECONDS)
        return _decoded(platform, token, keys)
    except PlatformError as error:
        refusal = _("The platform's keys could not be fetched. %(reason)s")
        raise Refused(refusal % {"reason": error}) from error
    except (jwt.ExpiredSignatureError, jwt.ImmatureSignatureError) as error:
        refusal = _(
            "This launch has expired, or is dated in the future. Open the link on the platform "
            "again. If that does not help, the platform's clock or this site's is wrong."
        )
        raise Refused(refusal) from error
    except (jwt.PyJWTError, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise _forged(str(error)[:200]) from error


def _decoded(platform: LtiPlatform, token: str, keys: object) -> dict[str, Any]:
    header = jwt.get_unverified_header(token)
    if header.get("alg") != "RS256":
        raise jwt.InvalidAlgorithmError("alg")
    listed = [each for each in keys if isinstance(each, dict)] if isinstance(keys, list) else []
    named = [each for each in listed if header.get("kid") in (None, each.get("kid"))]
    if not named:
        raise jwt.InvalidSignatureError("kid")
    claims = jwt.decode(
        token,
        jwt.PyJWK({name: named[0].get(name) for name in ("kty", "n", "e")}, "RS256"),
        algorithms=["RS256"],
        issuer=[platform.issuer],
        audience=platform.client_id,
        leeway=CLOCK_AHEAD_SECONDS,
        options={"require": ["exp", "iat"], "verify_sub": False},
    )
    # The leeway is for a platform that is ahead. A token's life covers one that is behind.
    if float(claims["exp"]) <= time.time():
        raise jwt.ExpiredSignatureError
    is_only_audience = claims["aud"] in (platform.client_id, [platform.client_id])
    if claims.get("azp", platform.client_id if is_only_audience else None) != platform.client_id:
        raise jwt.InvalidAudienceError("azp")
    return claims


def _message(claims: dict[str, Any]) -> Message:
    try:
        return Message.model_validate(claims)
    except pydantic.ValidationError as error:
        claim = ".".join(str(part).rpartition("/")[2] for part in error.errors()[0]["loc"])
        refusal = _("The launch has no usable “%(claim)s”. It must name a person in a course.")
        raise Refused(refusal % {"claim": claim}) from error


def _spent() -> Refused:
    return Refused(_("This launch is used up or has expired. Open the link on the platform again."))


def _forged(what: str) -> Refused:
    return Refused(_("This launch could not be verified (%(what)s).") % {"what": what})
