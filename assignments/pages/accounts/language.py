"""The language of the pages: the account's, else the cookie's, else the browser's."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from assignments.accounts.actions import edit_profile
from assignments.accounts.models import User

Handler = Callable[[HttpRequest], HttpResponse]


def stored_language(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        user = None if request.path_info.startswith("/api/") else request.user
        if isinstance(user, User) and user.language:
            translation.activate(user.language)
            request.LANGUAGE_CODE = user.language
        return get_response(request)

    return middleware


@require_POST
def switch(request: HttpRequest) -> HttpResponse:
    language = request.POST.get("language")
    if isinstance(request.user, User) and language in dict(settings.LANGUAGES):
        edit_profile(request.user, language=language)
    return set_language(request)
