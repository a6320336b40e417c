"""A solver or a solution in a form: as a file, or typed."""

import json
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from reference.own_tasks.definition import MAX_CODE_BYTES, MAX_SOLUTIONS, UploadedCode, code_fields

SPARE_SOLUTIONS = 3


def source_box(rows: int) -> forms.Textarea:
    plain = {"class": "source", "spellcheck": "false", "autocapitalize": "off"}
    return forms.Textarea({"rows": rows, **plain})


def shown_code(code: dict[str, Any]) -> dict[str, str]:
    """Python text can be edited in place. Any other file travels in a hidden field."""
    is_text = code.get("source") and code["name"].endswith(".py")
    kept = (
        {"name": code["name"]}
        if is_text
        else {k: code.get(k, "") for k in UploadedCode.model_fields}
    )
    return {"source": code["source"] if is_text else "", "kept": json.dumps(kept)}


class CodeForm(forms.Form):
    file = forms.FileField(
        label=_("Solver's file"),
        required=False,
        help_text=_("Python, a notebook or a zip, as a student would hand it in."),
    )
    source = forms.CharField(
        label=_("Or the solver's code"), required=False, strip=False, widget=source_box(12)
    )
    kept = forms.CharField(required=False, widget=forms.HiddenInput)
    unnamed = "solver.py"

    def kept_name(self) -> str:
        return self._kept().get("name", "")

    def clean_file(self) -> Any:
        if (file := self.cleaned_data["file"]) and file.size > MAX_CODE_BYTES:
            refusal = _("A file may have at most 1 MB. In a notebook, clear the outputs.")
            raise forms.ValidationError(refusal)
        return file

    def clean(self) -> dict[str, Any]:
        kept, source = self._kept(), self.cleaned_data.get("source", "").replace("\r\n", "\n")
        if file := self.cleaned_data.get("file"):
            code = code_fields(file.name, file.read())
            # A browser does not send a file again after a refusal.
            self.data = dict(self.data.items()) | {
                self.add_prefix(name): value for name, value in shown_code(code).items()
            }
        elif source.strip():
            name = kept.get("name", "")
            code = {"name": name if name.endswith(".py") else self.unnamed, "source": source}
        else:
            code = kept if kept.get("source") or kept.get("base64") else {}
        return self.cleaned_data | {"code": code}

    def _kept(self) -> dict[str, str]:
        given = (
            self.data.get(self.add_prefix("kept")) if self.is_bound else self.initial.get("kept")
        )
        try:
            kept = json.loads(given or "{}")
            # JSON can spell half of a character, which no page can show.
            return {k: v.encode().decode() for k, v in kept.items() if isinstance(v, str)}
        except (ValueError, AttributeError, RecursionError):
            return {}


class SolutionForm(CodeForm):
    expected = forms.ChoiceField(
        label=_("It is meant to be"),
        choices=[("right", _("right")), ("wrong", _("wrong"))],
        initial="right",
        required=False,
    )
    remove = forms.BooleanField(label=_("Remove"), required=False)

    def __init__(self, data: Any, files: Any, number: int, initial: dict[str, str]) -> None:
        super().__init__(data, files, prefix=f"solution-{number}", initial=initial)
        self.number, self.unnamed = number, f"solution_{number}.py"
        self.fields["file"].label, self.fields["file"].help_text = _("Solution's file"), ""
        self.fields["source"].label = _("Or the solution's code")
        self.fields["source"].widget = source_box(4)

    def solution(self) -> dict[str, str] | None:
        data = self.cleaned_data
        is_kept = data["code"] and not data["remove"]
        return data["code"] | {"expected": data["expected"] or "right"} if is_kept else None


def solution_forms(data: Any, files: Any, now: list[dict[str, Any]]) -> list[SolutionForm]:
    """One for each solution, and some spare ones."""
    initial = [shown_code(each) | {"expected": each["expected"]} for each in now]
    shown = (initial + [{}] * SPARE_SOLUTIONS)[:MAX_SOLUTIONS]
    return [SolutionForm(data, files, n, each) for n, each in enumerate(shown, 1)]
