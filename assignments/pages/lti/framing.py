"""The only pages that a platform may show in a frame. None of them uses the session or a cookie."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from http import HTTPStatus
from typing import Any

from allauth.utils import build_absolute_uri
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache

from assignments.lti.launching import Refused
from assignments.lti.people.arriving import TooEarly

View = Callable[..., HttpResponse]

# A refusal has nothing to press, and must be readable before we know who framed it.
ANYWHERE = ["*"]


def framed(
    template: str,
    context: Mapping[str, Any],
    ancestors: Sequence[str],
    *,
    posts_to: str = "",
    status: int = HTTPStatus.OK,
) -> HttpResponse:
    """Rendered without the request: a CSRF token would replace the cookie that did not come."""
    page = render_to_string(template, {**context, "base": "lti/frame.html"})
    # A platform may redirect the form's answer to another of its sites.
    targets = ["'self'", *dict.fromkeys([posts_to, *ancestors] if posts_to else [])]
    policy = (
        f"default-src 'self'; base-uri 'none'; form-action {' '.join(targets)}; "
        f"object-src 'none'; frame-ancestors {' '.join(ancestors)}"
    )
    response = HttpResponse(page, status=status, headers={"Content-Security-Policy": policy})
    response.xframe_options_exempt = True
    return response


def refusal(reason: object, status: int = HTTPStatus.BAD_REQUEST) -> HttpResponse:
    context = {"reason": reason, "is_early": isinstance(reason, TooEarly)}
    return framed("lti/refusal.html", context, ANYWHERE, status=status)


def showing_refusals(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **route: Any) -> HttpResponse:
        try:
            return view(request, **route)
        except TooEarly as reason:
            return refusal(reason, HTTPStatus.OK)
        except Refused as reason:
            return refusal(reason)
        except ValidationError as error:
            return refusal(" ".join(error.messages))

    return never_cache(guarded)


def absolute_for(request: HttpRequest) -> Callable[[str], str]:
    return partial(build_absolute_uri, request)
