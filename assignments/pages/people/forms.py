"""Forms read a request and show errors. The rules are the use cases'."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assignments.courses.models import Role, time_zones

T = TypeVar("T")


class ActionForm(forms.Form):
    def apply(self, action: Callable[..., T], *args: Any) -> T | None:
        """Call a use case with the fields as keywords. Its refusals become the form's errors."""
        if not self.is_valid():
            return None
        try:
            return action(*args, **self.cleaned_data)
        except ValidationError as refusal:
            for field, errors in refusal.update_error_dict({}).items():
                self.add_error(field if field in self.fields else None, ValidationError(errors))
            return None


def _new_password() -> forms.CharField:
    return forms.CharField(
        label=_("New password"),
        strip=False,
        help_text=_("At least 8 characters."),
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


def _confirmation() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("I have checked that this person holds the account"), required=False
    )


class CourseForm(ActionForm):
    title = forms.CharField(label=_("Title"), max_length=200)
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [(name, name) for name in time_zones()],
        help_text=_("Deadlines are shown and entered in this zone. Changing it moves no deadline."),
    )


class EnrolmentForm(ActionForm):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.STUDENT)
    group = forms.CharField(label=_("Group"), max_length=200, required=False)
    confirm_identity = _confirmation()


class AddPersonForm(EnrolmentForm):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    full_name = forms.CharField(label=_("Full name"), max_length=200, required=False)
    field_order = ["email", "full_name"]


class CodeForm(ActionForm):
    code = forms.CharField(label=_("Join code"), max_length=100)


class SignUpForm(CodeForm):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    full_name = forms.CharField(label=_("Full name"), max_length=200)
    password = _new_password()


class ProfileForm(ActionForm):
    full_name = forms.CharField(label=_("Full name"), max_length=200, required=False)
    language = forms.ChoiceField(
        label=_("Language"),
        choices=[("", _("Same as the browser")), *settings.LANGUAGES],
        required=False,
    )


class PasswordForm(ActionForm):
    current_password = forms.CharField(
        label=_("Current password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    password = _new_password()


class TokenForm(ActionForm):
    name = forms.CharField(label=_("Token name"), max_length=100)


class CreatorForm(ActionForm):
    email = forms.EmailField(label=_("Colleague's e-mail address"), max_length=254)
    confirm_identity = _confirmation()


def ask_confirmation_if_refused(form: ActionForm) -> None:
    """A box that is always there would be ticked without a thought."""
    if not form.has_error("confirm_identity"):
        del form.fields["confirm_identity"]
