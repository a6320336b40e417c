"""The ways in: password, one-time link and OpenID Connect."""

import logging
from typing import Any

from allauth.account.forms import ResetPasswordKeyForm
from allauth.account.views import PasswordResetFromKeyView, PasswordResetView
from allauth.socialaccount.providers.openid_connect import views as openid
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.credentials import holder_of
from assignments.accounts.rate_limits import (
    NEW_PASSWORD,
    RESET,
    SIGN_IN,
    Limit,
    TooOften,
    admit,
    guess,
)
from assignments.invitations.links import is_copied
from assignments.invitations.opening import use_link
from assignments.pages.accounts.forms import SignInForm

logger = logging.getLogger(__name__)


def provider_name() -> str:
    apps = settings.SOCIALACCOUNT_PROVIDERS.get("openid_connect", {}).get("APPS")
    return str(apps[0]["name"]) if apps else ""


def admitted(limit: Limit, request: HttpRequest, form: BaseForm, email: str = "") -> bool:
    """Count a valid form against `email`, or else the address in it. A refusal is its error."""
    if not form.is_valid():
        return False
    try:
        admit(limit, request, email or form.cleaned_data["email"])
    except TooOften as refusal:
        form.add_error(None, refusal)
    return form.is_valid()


class LimitedSignInForm(SignInForm):
    def clean(self) -> dict[str, Any]:
        # With a field missing no password is checked, and that must not pass for a right one.
        if self.errors:
            return self.cleaned_data
        assert self.request is not None
        email, password = self.cleaned_data["username"], self.cleaned_data["password"]
        with guess(SIGN_IN, self.request, email):
            self.user_cache = holder_of(self.request, email, password)
            if self.user_cache is None:
                raise self.get_invalid_login_error()
        return self.cleaned_data


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), name="dispatch")
class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    authentication_form = LimitedSignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(provider=provider_name(), **kwargs)


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), name="dispatch")
class AskForLink(PasswordResetView):
    template_name = "accounts/forgotten.html"

    def dispatch(self, request: HttpRequest) -> Any:
        if not settings.OPTGRADE_SENDS_MAIL:
            return render(request, self.template_name)
        return super().dispatch(request)

    def form_valid(self, form: BaseForm) -> Any:
        if admitted(RESET, self.request, form):
            return super().form_valid(form)
        return self.form_invalid(form)

    def get_success_url(self) -> str:
        messages.success(self.request, _("If that address has an account, a link is on its way."))
        return "/sign-in/"


class ChoosePasswordForm(ResetPasswordKeyForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].label = _("New password")
        self.fields["password1"].help_text = _("At least 8 characters.")
        self.fields["password2"].label = _("New password again")
        for field in self.fields.values():
            field.widget.attrs.pop("placeholder", None)


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), name="dispatch")
class ChoosePassword(PasswordResetFromKeyView):
    template_name = "accounts/choose_password.html"
    form_class = ChoosePasswordForm
    success_url = "/"

    def get_context_data(self, **kwargs: Any) -> Any:
        owner = getattr(self, "reset_user", None)
        partial = owner and owner.activated and is_copied(self.key)
        return super().get_context_data(owner=owner, partial=partial, **kwargs)

    def form_valid(self, form: BaseForm) -> Any:
        try:
            admit(NEW_PASSWORD, self.request, self.reset_user.email)
            holder = use_link(self.reset_user, self.key, form.cleaned_data["password1"])
        except ValidationError as refusal:
            form.add_error(None, refusal)
            return self.form_invalid(form)
        login(self.request, holder)
        return redirect(self.get_success_url())


@require_http_methods(["GET", "HEAD", "POST"])
def through_provider(request: HttpRequest, provider_id: str, returning: bool = False) -> Any:
    try:
        return (openid.callback if returning else openid.login)(request, provider_id)
    except OSError:
        logger.exception("The OpenID Connect provider did not answer")
        messages.error(request, _("Signing in through the provider did not work. Try again."))
        return redirect("sign-in")
