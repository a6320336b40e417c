"""An own task's definition as a form. The rules are the use cases'."""

import re
from typing import Any

from django import forms
from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from assignments.pages.own_tasks.code_forms import source_box
from assignments.pages.publishing.customisation_forms import bounded, plain_number, ticks
from assignments.titles import MAX_TITLE
from assignments.wording import translated
from reference.interfaces import OFFERS, Interface
from reference.own_tasks.building import MEASURE_NAMES, measures_of
from reference.own_tasks.definition import TaskDefinition
from reference.own_tasks.signature import oracles_of

PARAMETER = re.compile(r"(\w+)\s*=\s*(\S+?)(?:\s*\.\.\s*(\S+))?")
WHOLE = re.compile(r"[-+]?[0-9]{1,9}")
NUMBERS = ("eps", "margin", "calls")
# The later families of an interface are the harder ones.
FAMILIES_AT_FIRST = 3


class DefinitionForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=MAX_TITLE)
    function = forms.CharField(
        label=_("Name of the function"), max_length=60, help_text=_("Such as powell.")
    )
    parameters = forms.CharField(
        label=_("Further parameters"),
        max_length=2000,
        required=False,
        help_text=_("They follow eps. A range is drawn from for each case: h = 0.5; m = 3 .. 7"),
    )
    eps = bounded(TaskDefinition, "eps", label="eps")
    require_calls = forms.BooleanField(label=_("Require the sequence of calls"), required=False)
    margin = bounded(
        TaskDefinition,
        "margin",
        label=_("Margin"),
        help_text=_("How many times the solver's steps and calls a student may take."),
    )
    calls = bounded(
        TaskDefinition,
        "calls",
        label=_("Most calls in one case"),
        help_text=_("At least five times what the solver needs."),
    )

    def __init__(self, data: Any, interface: Interface, now: TaskDefinition | None) -> None:
        super().__init__(data, initial=_shown(now) if now else _at_first(interface))
        self.interface, offer = interface, OFFERS[interface]
        self.fields["oracles"] = ticks(
            ((name, name) for name in offer.oracles), label=_("Functions that the student is given")
        )
        self.fields["eps_means"] = forms.ChoiceField(
            label=_("What eps bounds"),
            choices=[(m.value, translated(MEASURE_NAMES[m])) for m in measures_of(interface)],
        )
        self.fields["families"] = ticks(
            ((key, capfirst(translated(each.name)) or "") for key, each in offer.families.items()),
            label=_("Families of problems"),
        )
        for code, name in settings.LANGUAGES:
            self.fields[f"statement_{code}"] = forms.CharField(
                label=f"{_('Statement')}: {name}", required=False, widget=source_box(6)
            )

    def statements(self) -> list[forms.BoundField]:
        return [self[f"statement_{code}"] for code, _name in settings.LANGUAGES]

    def clean_parameters(self) -> dict[str, Any]:
        parameters: dict[str, Any] = {}
        parts = re.split(r";|,(?=\s*\w+\s*=)", self.cleaned_data["parameters"])
        for part in filter(str.strip, parts):
            found = PARAMETER.fullmatch(part.strip())
            if not found or found[1] in parameters:
                refusal = _("Give each parameter once, like this: h = 0.5; m = 3 .. 7")
                raise forms.ValidationError(refusal)
            low = _constant(found[2])
            parameters[found[1]] = (low, _constant(found[3])) if found[3] else low
        return parameters

    def definition(self) -> dict[str, Any]:
        """All but its formulas and its solver."""
        data = dict(self.cleaned_data)
        statements = {code: data.pop(f"statement_{code}") for code, _name in settings.LANGUAGES}
        given = {name: value for name, value in data.items() if value is not None}
        return given | {"interface": self.interface, "statements": statements}


def _constant(text: str) -> float:
    text = text.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    return int(text) if WHOLE.fullmatch(text) else forms.FloatField().clean(text)


def _at_first(interface: Interface) -> dict[str, Any]:
    offer = OFFERS[interface]
    return {name: plain_number(TaskDefinition.model_fields[name].default) for name in NUMBERS} | {
        "oracles": offer.oracles[:1] if interface is Interface.UNCONSTRAINED else offer.oracles,
        "families": list(offer.families)[:FAMILIES_AT_FIRST],
    }


def _shown(now: TaskDefinition) -> dict[str, Any]:
    parameters = (
        f"{each.name} = {' .. '.join(dict.fromkeys(map(repr, each.ends)))}"
        for each in now.parameters
    )
    return {
        **dict(now),
        **{name: plain_number(getattr(now, name)) for name in NUMBERS},
        **{f"statement_{code}": text for code, text in now.statements.items()},
        "oracles": oracles_of(now),
        "parameters": "; ".join(parameters),
    }
