import hashlib
import secrets

from assignments.accounts.models import ApiToken, User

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
    # Few tokens have a credential, and joining it would slow every request.
    found = ApiToken.objects.select_related("user").filter(digest=digest_of(secret)).order_by()
    return next((token for token in found if token.user.is_active), None)


def digest_of(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
