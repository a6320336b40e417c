"""The forms of a contest. The rules are the use cases'."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from assignments.contests.options import Options
from assignments.courses.models import Course
from assignments.pages.publishing.customisation_forms import ticks
from assignments.pages.publishing.forms import (
    CourseForm,
    CourseTimeField,
    PointsField,
    PolicyForm,
)
from assignments.publishing.models import DEFAULT_POINTS
from reference.contests import rules
from reference.contests.choosing import USUAL_COSTS
from reference.task import READY_SOLVERS


class RulesForm(CourseForm):
    oracles = ticks((), label=_("Functions that entrants are given"))
    budget = forms.IntegerField(
        label=_("Budget for each problem"), min_value=rules.MIN_BUDGET, max_value=rules.MAX_BUDGET
    )
    families = ticks((), label=_("Families of problems"))
    problems = forms.IntegerField(
        label=_("Hidden problems of each family"), min_value=1, max_value=rules.MAX_PROBLEMS
    )
    digits = forms.IntegerField(
        label=_("Digits for full marks"), min_value=rules.MIN_DIGITS, max_value=rules.MAX_DIGITS
    )
    allowed_imports = ticks((), label=_("Allowed imports"))

    def __init__(self, data: Any, course: Course, options: Options, now: Mapping[str, Any]) -> None:
        super().__init__(data, course)
        self.options, self.initial = options, dict(now)
        choices = {
            "oracles": zip(options.oracles, options.oracles, strict=True),
            "families": options.families.items(),
            "allowed_imports": zip(READY_SOLVERS, READY_SOLVERS, strict=True),
        }
        for name, pairs in choices.items():
            self.fields[name].choices = list(pairs)  # type: ignore[attr-defined]
        for name in options.oracles:
            self.fields[f"cost_{name}"] = forms.IntegerField(
                label=_("Cost of a call of %(name)s") % {"name": name},
                min_value=1,
                max_value=rules.MAX_COST,
                required=False,
                initial=now["costs"].get(name, USUAL_COSTS[name]),
            )
        for each in options.baselines:
            marks = PointsField(label=each.title, help_text=", ".join(each.needs))
            marks.initial, marks.widget.attrs["max"] = now["baselines"].get(each.task), 100
            self.fields[f"marks_{each.task}"] = marks

    def costs(self) -> list[forms.BoundField]:
        return [self[f"cost_{name}"] for name in self.options.oracles]

    def baselines(self) -> list[forms.BoundField]:
        return [self[f"marks_{each.task}"] for each in self.options.baselines]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        costs = {name: data.pop(f"cost_{name}", None) for name in self.options.oracles}
        marks = {x.task: data.pop(f"marks_{x.task}", None) for x in self.options.baselines}
        return data | {
            "interface": self.options.interface,
            "costs": {name: costs[name] for name in data.get("oracles", ()) if costs[name]},
            "baselines": {slug: each for slug, each in marks.items() if each is not None},
        }


class NewContestForm(RulesForm, PolicyForm):
    title = forms.CharField(label=_("Title"), max_length=200, required=False)
    points = PointsField(label=_("Points"), initial=DEFAULT_POINTS)
    statements = forms.CharField(
        label=_("Statement"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 4, "class": "source"}),
        help_text=_("Markdown, with TeX between dollar signs. The rules are added after it."),
    )
    due_at = CourseTimeField(
        label=_("Deadline"), required=False, help_text=_("Later work gets the late penalty.")
    )
    closes_at = CourseTimeField(
        label=_("Closes"), required=False, help_text=_("No work is taken after this time.")
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("points") is None:
            data.pop("points", None)
        return data | {"statements": {get_language()[:2]: data.get("statements", "")}}
