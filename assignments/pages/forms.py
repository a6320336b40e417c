"""Forms read a request and show errors. The rules are the use cases'."""

from collections.abc import Callable
from html import escape
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.safestring import SafeString, mark_safe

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


class LongSelect(forms.Select):
    """Django's markup without a template for each option. It takes no groups of options."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        frame = forms.Select(self.attrs).render(name, value, attrs, renderer)
        before, end, after = frame.rpartition("\n</select>")
        chosen = self.format_value(value)[:1]
        options = "".join(
            f'\n  <option value="{escape(key)}"{" selected" * (key in chosen)}>'
            f"{escape(str(label))}</option>\n"
            for key, label in ((str(key), label) for key, label in self.choices)
        )
        return mark_safe(before + options + end + after)
