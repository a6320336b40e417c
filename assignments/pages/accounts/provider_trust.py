"""Which address a sign-in provider has proven."""

from typing import Any

from allauth.socialaccount.models import SocialLogin
from django.conf import settings

from assignments.accounts.models import User


def proven_addresses(sociallogin: SocialLogin) -> list[str]:
    """Those that it calls verified, or else those in the domains for which it is trusted."""
    verified = [found.email for found in sociallogin.email_addresses if found.verified]
    data = sociallogin.account.extra_data
    claims = data.get("id_token", {}) | data.get("userinfo", {})
    if verified or _casts_doubt(claims):
        return verified
    # Entra ID sends no `email` for an account without a mailbox; its sign-in name is an address.
    address = claims.get("email") or claims.get("preferred_username")
    if not isinstance(address, str) or address.count("@") != 1:
        return []
    domain = User.objects.normalize_email(address).partition("@")[2]
    return [address] if domain in settings.OPTGRADE_OIDC_TRUSTED_DOMAINS else []


def _casts_doubt(claims: dict[str, Any]) -> bool:
    """Trust stands in for a missing claim, but not against a denial, nor for a guest."""
    said = (str(claims.get(name, True)).lower() for name in ("email_verified", "xms_edov"))
    # Entra ID names a guest's home in `idp`, and its own tenant in `tid`.
    guest = "idp" in claims and str(claims.get("tid", "")) not in str(claims["idp"])
    return guest or any(answer not in ("true", "1") for answer in said)
