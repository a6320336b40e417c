"""Forms read a request and show errors. The rules are the use cases'."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError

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
