"""How a view learns who is asking."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from assignments.accounts.models import User

View = Callable[..., HttpResponseBase]


def signed_in(view: View) -> View:
    """Call `view(request, user, ...)`, or send an anonymous visitor to sign in.

    Nothing is cached, so on a shared computer Back shows no marks after signing out.
    """

    @wraps(view)
    def guarded(request: HttpRequest, **route: Any) -> HttpResponseBase:
        if isinstance(request.user, User):
            return view(request, request.user, **route)
        if request.headers.get("HX-Request"):
            # htmx would follow a redirect and put the sign-in page inside the current one.
            return HttpResponseClientRefresh()
        return redirect_to_login(request.get_full_path())

    return never_cache(guarded)
