"""The forms for signing in and for one's own account. The rules are the use cases'."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext_lazy as _

from assignments.pages.forms import ActionForm


def new_password_field() -> forms.CharField:
    return forms.CharField(
        label=_("New password"),
        strip=False,
        help_text=_("At least 8 characters."),
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


def confirmation_field() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("I have checked that this person holds the account"), required=False
    )


class ProfileForm(ActionForm):
    full_name = forms.CharField(label=_("Full name"), max_length=200, required=False)
    language = forms.ChoiceField(
        label=_("Language"),
        choices=[("", _("Same as the browser")), *settings.LANGUAGES],
        required=False,
    )


class MailForm(ActionForm):
    mail_notices = forms.BooleanField(label=_("Send me my notices by mail too"), required=False)


class PasswordForm(ActionForm):
    current_password = forms.CharField(
        label=_("Current password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    password = new_password_field()


class TokenForm(ActionForm):
    name = forms.CharField(label=_("Token name"), max_length=100)


class CreatorForm(ActionForm):
    email = forms.EmailField(label=_("Colleague's e-mail address"), max_length=254)
    confirm_identity = confirmation_field()


def ask_confirmation_if_refused(form: ActionForm) -> None:
    """A box that is always there would be ticked without a thought."""
    if not form.has_error("confirm_identity"):
        del form.fields["confirm_identity"]


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("That e-mail address and password do not match an account."),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("E-mail address")
        self.fields["username"].widget.attrs["inputmode"] = "email"
