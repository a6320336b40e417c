"""Dynamic Registration: at an administrator's one-time link, a platform registers itself."""

import secrets
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from pylti1p3.dynamic_registration import DynamicRegistration

from assignments.accounts.models import User
from assignments.accounts.tokens import digest_of
from assignments.lti.models import LtiPlatform, LtiRegistrationLink
from assignments.lti.permissions import require_administrator
from assignments.lti.platforms.actions import register_platform, tool_at
from assignments.lti.wire import services
from assignments.lti.wire.addresses import check_address, origin_of
from assignments.lti.wire.messages import HISTORY_VARIABLE, as_id, is_id

AbsoluteUrl = Callable[[str], str]

# As long as an invitation lasts: the platform's administrator is often somebody else.
LINK_LASTS = timedelta(days=7)
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
ENDPOINTS = {
    "auth_url": "authorization_endpoint",
    "token_url": "token_endpoint",
    "keys_url": "jwks_uri",
}


class NewLink(NamedTuple):
    url: str
    expires_at: datetime


def make_link(
    actor: User, absolute: AbsoluteUrl, name: str, address: str, issuer: str = ""
) -> NewLink:
    require_administrator(actor)
    check_address(address := address.strip(), "address")
    if issuer := issuer.strip():
        check_address(issuer, "issuer")
    key, now = secrets.token_urlsafe(32), timezone.now()
    link = LtiRegistrationLink(digest=digest_of(key), name=name.strip(), made_by=actor)
    link.address, link.issuer, link.expires_at = address, issuer, now + LINK_LASTS
    link.clean_fields()
    LtiRegistrationLink.objects.filter(expires_at__lte=now).delete()
    link.save()
    return NewLink(absolute(reverse("lti-register", args=[key])), link.expires_at)


def live_link(key: str) -> LtiRegistrationLink | None:
    return _live().filter(digest=digest_of(key)).select_related("made_by").first()


def register_at(
    link: LtiRegistrationLink, absolute: AbsoluteUrl, configuration_url: str, token: str
) -> LtiPlatform:
    """A try that fails leaves the link usable. Raises `ValidationError` or `PlatformError`."""
    _require_named(link, configuration_url)
    if not _live().filter(pk=link.pk).update(is_used=True):
        raise ValidationError(_("This link has been used or is no longer valid."))
    try:
        # Not the library's `register`, which calls any address and believes any issuer.
        offered = services.fetch_object(configuration_url, token)
        fields = _checked(link, configuration_url, offered)
        answer = services.fetch_object(offered["registration_endpoint"], token, _request(absolute))
        if not (client_id := as_id(answer.get("client_id"))):
            raise ValidationError(_("The platform gave no client ID."))
        return register_platform(link.made_by, client_id=client_id, **fields)
    except Exception:
        LtiRegistrationLink.objects.filter(pk=link.pk).update(is_used=False)
        raise


def _live() -> QuerySet[LtiRegistrationLink]:
    unused = LtiRegistrationLink.objects.filter(is_used=False, expires_at__gt=timezone.now())
    return unused.filter(made_by__in=User.objects.filter(is_administrator=True, is_active=True))


def _require_named(link: LtiRegistrationLink, url: str) -> None:
    if origin_of(url) not in {origin_of(link.address), origin_of(link.issuer or link.address)}:
        refusal = _("This link was made for %(expected)s, but the platform named “%(found)s”.")
        found = origin_of(url) or url[:100]
        raise ValidationError(refusal % {"expected": link.address, "found": found})


def _checked(link: LtiRegistrationLink, url: str, offered: dict[str, Any]) -> dict[str, Any]:
    for name in ("issuer", "registration_endpoint", *ENDPOINTS.values()):
        if not isinstance(offered.get(name), str):
            refusal = _("The platform's configuration has no “%(name)s”.") % {"name": name}
            raise ValidationError(refusal)
        check_address(offered[name], name)
    issuer = offered["issuer"]
    is_own = issuer == link.issuer if link.issuer else url.startswith(issuer.rstrip("/") + "/")
    if not is_own or not is_id(issuer):
        refusal = _(
            "The platform calls itself %(issuer)s, which is not its address. "
            "If that is right, make a link that names this issuer."
        )
        raise ValidationError(refusal % {"issuer": issuer})
    _require_named(link, offered["registration_endpoint"])
    endpoints = {field: offered[name] for field, name in ENDPOINTS.items()}
    # Canvas gives a bare host name here, yet wants the token's address as the audience.
    audience = as_id(offered.get("authorization_server"))
    sites = [urlsplit(each) for each in (url, issuer, *endpoints.values())]
    is_a_host = any(audience in (each.hostname, each.netloc) for each in sites)
    return endpoints | {
        "name": link.name,
        "issuer": issuer,
        "token_audience": "" if is_a_host else audience,
        "frame_origins": [origin_of(link.address)],
    }


def _request(absolute: AbsoluteUrl) -> dict[str, Any]:
    request = _Description(absolute).lti_registration_data()
    request[TOOL]["custom_parameters"] = HISTORY_VARIABLE
    request[TOOL]["https://canvas.instructure.com/lti/privacy_level"] = "public"
    return request


class _Description(DynamicRegistration):
    client_name = "optgrade"
    description = "An autograder for numerical optimisation courses"

    def __init__(self, absolute: AbsoluteUrl) -> None:
        self._tool, self._logo = tool_at(absolute), absolute(static("assignments/logo.svg"))

    def get_initiate_login_uri(self) -> str:
        return self._tool.login_url

    def get_jwks_uri(self) -> str:
        return self._tool.keys_url

    def get_target_link_uri(self) -> str:
        return self._tool.launch_url

    def get_redirect_uris(self) -> list[str]:
        return [self._tool.launch_url]

    def get_domain(self) -> str:
        return urlsplit(self._tool.launch_url).netloc

    def get_logo_uri(self) -> str:
        return self._logo

    def get_scopes(self) -> list[str]:
        grades = [services.SEND_SCORES, services.EDIT_COLUMNS, services.READ_COLUMNS]
        return [*grades, services.READ_ROSTER]

    def get_claims(self) -> list[str]:
        return ["iss", "sub", "name", "given_name", "family_name", "email"]

    def get_messages(self) -> list[Any]:
        picking = {
            "type": "LtiDeepLinkingRequest",
            "target_link_uri": self._tool.launch_url,
            "label": self.client_name,
            "placements": ["assignment_selection", "link_selection"],
        }
        return [picking]
