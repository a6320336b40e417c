from django import forms
from django.utils.translation import gettext_lazy as _


class ExtensionForm(forms.Form):
    due_at = forms.DateTimeField(
        label=_("New deadline"),
        required=False,
        widget=forms.DateTimeInput(format="%Y-%m-%dT%H:%M", attrs={"type": "datetime-local"}),
        help_text=_("Uploads stay open until then, even if the assignment has closed."),
    )
    extra_attempts = forms.IntegerField(label=_("Extra attempts"), required=False, min_value=0)


class OverrideForm(forms.Form):
    score = forms.FloatField(label=_("Final score"), min_value=0, max_value=100)
    comment = forms.CharField(
        label=_("Comment"),
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text=_("The student sees this beside the score."),
    )
