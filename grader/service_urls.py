"""The addresses of the database, the broker and the mail server, which may hold passwords.

People paste a password as it is. A URL parser then takes a piece of it for the host or the port,
and quotes that piece in its error. So the user and the password are escaped before any parser
sees them, and no refusal repeats what was given.
"""

import re
from urllib.parse import quote, unquote

from django.core.exceptions import ImproperlyConfigured

EXAMPLES = {
    "DATABASE_URL": "postgres://USER:PASSWORD@HOST:5432/NAME or sqlite:////PATH",
    "REDIS_URL": "redis://:PASSWORD@HOST:6379/0 or redis+socket:///PATH",
    "EMAIL_URL": "smtp+tls://USER:PASSWORD@HOST:587",
}
HIGHEST_PORT = 65535

_SCHEME = r"[A-Za-z][A-Za-z0-9+.-]*"
# A file or a socket, or a scheme that needs no place.
_NO_HOST = re.compile(rf"{_SCHEME}:(///.*|/[^/].*|//:memory:|)")
_HOST = re.compile(r"(\[[0-9A-Fa-f]*:[\w:.%]+\]|[\w.%-]*)(:(?P<port>[0-9]{0,5}))?")
# The parameters whose values may hold an @, which then does not end a password.
_PARAMETER = re.compile(
    r"[?&](user|username|password|passfile|host|options|(fallback_)?application_name|ssl\w+)="
)


def refusal(name: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"{name} must be like {EXAMPLES[name]}. It is not shown, since it may hold a password. "
        "In Compose's .env, put it between single quotes. After the host, write @ as %40."
    )


def escaped(name: str, given: str) -> str:
    """`given` as every parser reads it alike. An escape such as %23 keeps its meaning."""
    # Celery takes several addresses, to fail over between them.
    urls = re.split(rf";(?={_SCHEME}://)", given.strip())
    return ";".join(_escaped(name, url) for url in urls)


def _escaped(name: str, url: str) -> str:
    if _NO_HOST.fullmatch(url):
        # After a slip in the slashes, a password would pass for part of a path.
        if re.search(":.*@", _PARAMETER.split(url)[0].partition(":")[2]):
            raise refusal(name)
        return url
    scheme, separator, rest = url.partition("://")
    if not separator or not re.fullmatch(_SCHEME, scheme):
        raise refusal(name)
    parameter = _PARAMETER.search(rest)
    end = rest.rfind("@", 0, parameter.start() if parameter else None)
    place = rest[end + 1 :]
    if not all(map(_is_host, re.split("[/?]", place)[0].split(","))):
        raise refusal(name)
    if end < 0:
        return url
    user, colon, password = rest[:end].partition(":")
    return f"{scheme}://{_quoted(user)}{colon}{_quoted(password)}@{place}"


def _is_host(text: str) -> bool:
    found = _HOST.fullmatch(text)
    return found is not None and int(found["port"] or 0) <= HIGHEST_PORT


def _quoted(text: str) -> str:
    plain = re.sub("(%[0-9A-Fa-f]{2})+", lambda found: _unescaped(found[0]), text)
    return quote(plain, safe="", errors="surrogateescape")


def _unescaped(escapes: str) -> str:
    """What spells no text was never meant as an escape."""
    try:
        text = unquote(escapes, errors="strict")
    except UnicodeDecodeError:
        return escapes
    return escapes if "\0" in text else text
