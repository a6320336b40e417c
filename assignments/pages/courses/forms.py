"""The forms for a course and its people. The rules are the use cases'."""

from django import forms
from django.utils.translation import gettext_lazy as _

from assignments.courses.models import Role, time_zones
from assignments.pages.accounts.forms import confirmation_field, new_password_field
from assignments.pages.forms import ActionForm, LongSelect


class CourseForm(ActionForm):
    title = forms.CharField(label=_("Title"), max_length=200)
    time_zone = forms.ChoiceField(
        widget=LongSelect,
        label=_("Time zone"),
        choices=lambda: [(name, name) for name in time_zones()],
        help_text=_("Deadlines are shown and entered in this zone. Changing it moves no deadline."),
    )


class EnrolmentForm(ActionForm):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.STUDENT)
    group = forms.CharField(label=_("Group"), max_length=200, required=False)
    confirm_identity = confirmation_field()


class PersonForm(EnrolmentForm):
    other_groups = forms.CharField(
        label=_("Other groups, one a line"), required=False, widget=forms.Textarea({"rows": 2})
    )
    field_order = ["role", "group", "other_groups"]


class CorrectionForm(ActionForm):
    full_name = forms.CharField(label=_("Full name"), max_length=200, required=False)
    email = forms.EmailField(label=_("E-mail address"), max_length=254)


class AddPersonForm(EnrolmentForm):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    full_name = forms.CharField(label=_("Full name"), max_length=200, required=False)
    field_order = ["email", "full_name"]


class CodeForm(ActionForm):
    code = forms.CharField(label=_("Join code"), max_length=100)


class SignUpForm(CodeForm):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    full_name = forms.CharField(label=_("Full name"), max_length=200)
    password = new_password_field()
