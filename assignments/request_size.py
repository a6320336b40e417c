"""Refuses an oversized request on any route, before anything stores its body."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from http import HTTPStatus

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.template.loader import render_to_string
from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _

from assignments.uploads.limits import MAX_ATTACHED_BYTES, MAX_REQUEST_BYTES, too_large, too_many

BLOCK_BYTES = 2**16
DISCARD_SECONDS = 10
ROUTES_WITH_ATTACHMENTS = ("lab", "api:lab-uploads")

Handler = Callable[[HttpRequest], HttpResponseBase]


def limit_request_size(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        return _judge_length(request) or _judge_form(request) or get_response(request)

    return middleware


def _judge_length(request: HttpRequest) -> HttpResponseBase | None:
    declared = str(request.META.get("CONTENT_LENGTH") or "")
    if declared.isdecimal():
        if int(declared) > MAX_REQUEST_BYTES and (reason := _beyond_room(request, int(declared))):
            return _before_the_body_ends(request, _refusal(request, reason))
        # Parsed JSON can take dozens of times its size, so only files get the full allowance.
        has_files = request.content_type == "multipart/form-data"
        if not has_files and int(declared) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            return _before_the_body_ends(request, _refusal(request, _too_much_text()))
        return None
    if "Transfer-Encoding" not in request.headers:
        return None
    # Django takes a body of no stated length for an empty one, so it can only be refused.
    size = 0
    for block in _blocks(request):
        if (size := size + len(block)) > MAX_REQUEST_BYTES:
            return _before_the_body_ends(request, _refusal(request, too_large()))
    reason = _("Send the request with a Content-Length header.")
    return _refusal(request, reason, HTTPStatus.LENGTH_REQUIRED) if size else None


def _beyond_room(request: HttpRequest, size: int) -> str:
    """Why a request that is too large for code alone is refused; empty if its route has room."""
    try:
        has_room = resolve(request.path_info).view_name in ROUTES_WITH_ATTACHMENTS
    except Resolver404:
        has_room = False
    if not has_room:
        return too_large()
    if size <= MAX_REQUEST_BYTES + MAX_ATTACHED_BYTES:
        return ""
    limits = {"code": MAX_REQUEST_BYTES // 10**6, "files": MAX_ATTACHED_BYTES // 10**6}
    return _("A lab takes at most %(code)s MB of code and %(files)s MB of attached files.") % limits


def _judge_form(request: HttpRequest) -> HttpResponse | None:
    """The CSRF check would read the form next, and answer these with a bare 400."""
    if request.method != "POST" or _is_api(request):
        return None
    try:
        request.POST  # noqa: B018 - reading it parses the form
    except TooManyFilesSent:
        return _refusal(request, too_many())
    except (RequestDataTooBig, TooManyFieldsSent):
        return _refusal(request, _too_much_text())
    return None


def _too_much_text() -> str:
    return _("The request holds too much text. Upload long code as a file.")


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _refusal(request: HttpRequest, reason: str, status: int = 413) -> HttpResponse:
    if _is_api(request):
        return JsonResponse({"detail": reason}, status=status)
    page = render_to_string("413.html", {"reason": reason, "status": int(status)})
    return HttpResponse(page, status=status)


def _before_the_body_ends(request: HttpRequest, answer: HttpResponse) -> StreamingHttpResponse:
    """Answer at once, then discard what still comes.

    Most clients read only after they have sent everything. Closing on them would reset the
    connection, and they would never see the answer.
    """

    def content() -> Iterator[bytes]:
        yield answer.content
        deadline = time.monotonic() + DISCARD_SECONDS
        for _block in _blocks(request):
            if time.monotonic() > deadline:
                return

    headers = {"Content-Type": answer["Content-Type"], "Content-Length": len(answer.content)}
    return StreamingHttpResponse(content(), status=answer.status_code, headers=headers)


def _blocks(request: HttpRequest) -> Iterator[bytes]:
    # Only a server that ends the stream with the body may be read without counting.
    stream = request.META["wsgi.input"] if request.META.get("wsgi.input_terminated") else request
    with suppress(OSError):
        while block := stream.read(BLOCK_BYTES):
            yield block
