import hashlib
import secrets

from django.db.models import QuerySet

from assignments.accounts.models import ApiToken, User
from assignments.prepared import prepared

# Lets people and secret scanners recognise a leaked token.
PREFIX = "optgrade_"


def issue_token(user: User, name: str = "") -> tuple[ApiToken, str]:
    """A new token and its secret, which cannot be read again. Delete the token to revoke it."""
    secret = PREFIX + secrets.token_urlsafe(32)
    token = ApiToken(user=user, credential=user.credential, name=name, digest=digest_of(secret))
    token.full_clean()
    token.save()
    return token, secret


def find_token(secret: str) -> ApiToken | None:
    return next(iter(_active_tokens(digest=digest_of(secret))), None)


def digest_of(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


@prepared
def _active_tokens(digest: str) -> QuerySet[ApiToken]:
    tokens = ApiToken.objects.select_related("user", "credential")
    return tokens.filter(digest=digest, user__is_active=True).order_by()
