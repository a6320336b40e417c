"""Both routes are open to anyone: pip cannot sign in, and the client holds nothing secret."""

from urllib.parse import urlsplit

from allauth.utils import build_absolute_uri
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.pages.downloads import attachment
from assignments.publishing.permissions import visible_assignments
from grader.client.proxies import is_loopback
from grader.handout.wheel import client_wheel


@require_safe
@never_cache
def page(request: HttpRequest, status: int = 200) -> HttpResponse:
    site = build_absolute_uri(request, "/").removesuffix("/")
    address, user = urlsplit(site), request.user
    found = (
        visible_assignments(user)
        .filter(course__archived_at=None)
        .select_related("part_of")
        .order_by("course", "pk")
        if isinstance(user, User)
        else []
    )
    context = {
        "site": site,
        "wheel": site + reverse("client-wheel", args=[client_wheel().name]),
        "has_no_tls": address.scheme == "http" and not is_loopback(address.hostname or ""),
        "assignments": list(found),
        "is_outdated": status != 200,
    }
    return render(request, "uploads/client.html", context, status=status)


@require_safe
def wheel(request: HttpRequest, name: str) -> FileResponse | HttpResponse:
    """pip refuses a wheel whose version is not the one in its name, so an old name has none."""
    current = client_wheel()
    return attachment(*current) if name == current.name else page(request, status=404)
