"""An assignment's tests as a form, and its own functions as a set of small ones."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from assignments.publishing.customising import WEIGHT_DECIMALS
from assignments.publishing.stopping_rules import other_rules
from assignments.templatetags.publishing import LIMIT_NAMES
from assignments.templatetags.reporting import criterion_name
from assignments.wording import translated
from reference.customisation import MAX_OWN_FUNCTIONS, Customisation, LimitChanges, has_eps
from reference.formulas.own_functions import Domain, OwnFunction
from reference.task import Task

RANGE = re.compile(r"(\w+)\s*=\s*(\S+?)\s*\.\.\s*(\S+)")


def bounded(model: type[BaseModel], name: str, **options: Any) -> forms.Field:
    """An optional number with the bounds that the model sets."""
    schema = model.model_json_schema()["properties"][name]
    number = schema.get("anyOf", [schema])[0]
    kind = forms.IntegerField if number["type"] == "integer" else forms.FloatField
    return kind(min_value=number["minimum"], max_value=number["maximum"], required=False, **options)


def ticks(choices: Iterable[tuple[str, str]], **options: Any) -> forms.Field:
    return forms.MultipleChoiceField(
        choices=list(choices), required=False, widget=forms.CheckboxSelectMultiple, **options
    )


def plain_number(number: float) -> str:
    return repr(number).removesuffix(".0")


class CustomisationForm(forms.Form):
    forbidden_imports = forms.CharField(
        label=_("Also forbid"),
        required=False,
        help_text=_("Module names with commas between them, such as scipy.linalg, sympy."),
    )

    def __init__(self, data: Any, task: Task, now: Customisation) -> None:
        super().__init__(data)
        self.task = task
        for name, weight in task.weights.items():
            self.fields[f"weight_{name}"] = forms.FloatField(
                label=criterion_name(name),
                min_value=0,
                max_value=1000,
                initial=plain_number(now.weights.get(name, round(weight, WEIGHT_DECIMALS))),
            )
        for name, label in LIMIT_NAMES.items():
            field = bounded(LimitChanges, name, label=label, initial=getattr(now.limits, name))
            field.widget.attrs["placeholder"] = plain_number(getattr(task.limits, name))
            self.fields[name] = field
        if has_eps(task):
            self.fields["eps_factor"] = bounded(
                Customisation,
                "eps_factor",
                label=_("Tolerance factor"),
                initial=plain_number(now.eps_factor),
                help_text=_("Multiplies eps in the task's cases: 0.1 asks for one more digit."),
            )
        if task.forms:
            self.fields["accepted_forms"] = ticks(
                ((name, translated(text, task.slug)) for name, text in task.forms.items()),
                label=_("Accepted forms of the method"),
                initial=[name for name in task.forms if name not in now.refused_forms],
            )
        if rules := other_rules(task):
            self.fields["stopping_rules"] = ticks(
                rules.items(),
                label=_("Stopping rules to accept besides the test on the gradient"),
                initial=list(now.stopping_rules),
            )
        self.fields["allowed_imports"] = ticks(
            ((name, name) for name in task.forbidden_imports),
            label=_("Allow these, which the task forbids"),
            initial=list(now.allowed_imports),
        )
        self.fields["forbidden_imports"].initial = ", ".join(now.forbidden_imports)

    def weights(self) -> list[forms.BoundField]:
        return [self[f"weight_{name}"] for name in self.task.weights]

    def limits(self) -> list[forms.BoundField]:
        return [self[name] for name in LIMIT_NAMES]

    def clean_forbidden_imports(self) -> list[str]:
        names = self.cleaned_data["forbidden_imports"].replace(",", " ").split()
        for name in names:
            if not (name.isascii() and all(part.isidentifier() for part in name.split("."))):
                refusal = _("“%(name)s” is not the name of a module.")
                raise forms.ValidationError(refusal, params={"name": name[:100]})
        return names

    def changes(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "weights": {name: data[f"weight_{name}"] for name in self.task.weights},
            "eps_factor": data.get("eps_factor") or 1,
            "limits": {name: data[name] for name in LIMIT_NAMES},
            "refused_forms": [n for n in self.task.forms if n not in data["accepted_forms"]],
            "stopping_rules": data.get("stopping_rules", []),
            "allowed_imports": data["allowed_imports"],
            "forbidden_imports": data["forbidden_imports"],
        }


class FunctionForm(forms.Form):
    formula = forms.CharField(label=_("Formula"), widget=forms.TextInput({"class": "source"}))
    place = forms.CharField()
    parameters = forms.CharField(
        label=_("Parameter ranges"), required=False, help_text=_("Such as a = 1.5 .. 3; b = 0 .. 1")
    )
    eps = bounded(OwnFunction, "eps", label="eps", help_text=_("Blank for the task's own."))
    hidden = forms.BooleanField(label=_("Hidden from students"), required=False)

    def __init__(self, *args: Any, domain: Domain, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.domain = domain
        place, example = self.fields["place"], self.fields["formula"].widget.attrs
        if domain == "interval":
            place.label, place.help_text = _("Interval"), _("Its two ends, such as -3, 8")
            example["placeholder"] = "(x - 2)^2 + exp(x)"
        else:
            place.label, place.help_text = _("Starting point"), _("Its coordinates, such as 0, 0")
            example["placeholder"] = "7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1"

    def clean_place(self) -> list[float]:
        """Where semicolons part the numbers, a comma is a decimal one."""
        text = self.cleaned_data["place"].strip("[]()")
        parts = text.split(";") if ";" in text else text.replace(",", " ").split()
        if self.domain == "interval" and len(parts) != 2:
            raise forms.ValidationError(_("An interval is two numbers, such as -3, 8."))
        return [_number(part) for part in parts]

    def clean_parameters(self) -> dict[str, tuple[float, float]]:
        ranges = {}
        for part in filter(str.strip, self.cleaned_data["parameters"].split(";")):
            found = RANGE.fullmatch(part.strip()[:200])
            if not found or found[1] in ranges:
                refusal = _("Give each parameter once, like this: a = 1.5 .. 3; b = 0 .. 1")
                raise forms.ValidationError(refusal)
            ranges[found[1]] = (_number(found[2]), _number(found[3]))
        return ranges

    def function(self) -> dict[str, Any]:
        kept = {
            name: self.cleaned_data[name] for name in ("formula", "parameters", "eps", "hidden")
        }
        return kept | {self.domain: self.cleaned_data["place"]}


def _number(text: str) -> float:
    field = forms.FloatField(min_value=-1e12, max_value=1e12)
    return field.clean(text.strip().replace(",", ".").replace("\N{MINUS SIGN}", "-"))


def function_forms(data: Any, domain: Domain, now: Customisation) -> Any:
    """One form for each function, and a spare one."""
    factory = forms.formset_factory(
        FunctionForm, can_delete=True, max_num=MAX_OWN_FUNCTIONS, absolute_max=2 * MAX_OWN_FUNCTIONS
    )
    initial = [
        {
            "formula": each.formula,
            "place": ", ".join(map(plain_number, each.interval or each.start or ())),
            "parameters": "; ".join(
                f"{name} = {plain_number(low)} .. {plain_number(high)}"
                for name, (low, high) in each.parameters.items()
            ),
            "eps": each.eps,
            "hidden": each.hidden,
        }
        for each in now.own_functions
    ]
    # A posted form is read by itself, whatever has been saved since it was shown.
    shown = initial if data is None else None
    return factory(data, initial=shown, prefix="functions", form_kwargs={"domain": domain})


def kept_functions(functions: Any) -> list[dict[str, Any]]:
    return [form.function() for form in filter(_is_kept, functions or ())]


def numbered(functions: Any) -> list[FunctionForm]:
    """Blank and deleted ones go last, so that a refusal's "Function 2" is the page's too."""
    return sorted(functions or (), key=lambda each: not _is_kept(each))


def _is_kept(form: Any) -> bool:
    return bool(form["formula"].value()) and not form["DELETE"].value()
