"""The forms with which an instructor builds a lab. The rules are the use cases'."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assignments.courses.models import Course
from assignments.labs.models import Kind, Part
from assignments.pages.publishing.forms import CourseTimeField
from assignments.pages.teams.forms import TeamRulesForm
from assignments.titles import MAX_TITLE, lab_title
from assignments.wording import translated
from reference.catalogue import all_tasks
from reference.labs import pasting
from reference.labs.questions import KINDS, Question
from reference.labs.variants import MAX_VARIANTS, Variants

RUBRIC_LINE = re.compile(r"(.*\S)\s*[:=\t]\s*([0-9]{1,6}(?:[.,][0-9]{1,6})?)")
OF_A_QUESTION = ("kind", "steps", "with_value", "formula", "label", "tolerance")


def _source(rows: int, placeholder: str = "") -> forms.Textarea:
    plain = {"class": "source", "spellcheck": "false", "autocapitalize": "off"}
    return forms.Textarea({"rows": rows, "placeholder": placeholder, **plain})


class ReadyLabForm(TeamRulesForm):
    due_at = CourseTimeField(label=_("Deadline"), required=False)

    def __init__(self, data: Any, course: Course, slug: str) -> None:
        super().__init__(data, auto_id=f"{slug}-%s")
        field = self.fields["due_at"]
        assert isinstance(field, CourseTimeField)
        field.course = course


class OwnLabForm(TeamRulesForm):
    title = forms.CharField(label=_("Title"), max_length=MAX_TITLE)


class PartForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=MAX_TITLE)
    points = forms.FloatField(label=_("Points"), min_value=0)
    position = forms.IntegerField(label=_("Place in the lab"), min_value=1, required=False)
    instructions = forms.CharField(
        label=_("Instructions"),
        required=False,
        widget=_source(4),
        help_text=_("Markdown, with TeX between dollar signs."),
    )

    def __init__(self, data: Any, part: Part | None = None) -> None:
        super().__init__(data, initial=self.shown(part) if part else None)

    def shown(self, part: Part) -> dict[str, Any]:
        kept = {"instructions": part.instructions, "position": part.position}
        return kept | {"title": lab_title(part.title), "points": f"{part.points:g}"}

    def own_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in PartForm.base_fields]

    def given(self) -> dict[str, Any]:
        return dict(self.cleaned_data)


class TaskPartForm(PartForm):
    title = forms.CharField(
        label=_("Title"),
        max_length=MAX_TITLE,
        required=False,
        help_text=_("Blank for the task's own."),
    )
    task = forms.ChoiceField(
        label=_("Task"),
        choices=lambda: [(task.slug, translated(task.title, task.slug)) for task in all_tasks()],
    )

    def __init__(self, data: Any, part: Part | None = None) -> None:
        super().__init__(data, part)
        if part:
            del self.fields["task"]

    def offer_own_tasks(self, course: Course) -> None:
        field = self.fields["task"]
        assert isinstance(field, forms.ChoiceField)
        own = course.own_tasks.filter(current__passed=True).values_list("slug", "title")
        field.choices = [*own, *field.choices]  # type: ignore[misc]


class NumbersPartForm(PartForm):
    kind = forms.ChoiceField(
        label=_("What the student finds"),
        choices=lambda: [(kind, translated(name)) for kind, name in KINDS.items()],
    )
    tolerance = forms.FloatField(
        label=_("Tolerance"), initial=Question.model_fields["tolerance"].default
    )
    steps = forms.IntegerField(
        label=_("Number of steps"),
        min_value=1,
        required=False,
        initial=Question.model_fields["steps"].default,
        help_text=_("For steepest descent."),
    )
    formula = forms.CharField(
        label=_("Formula of the answer"),
        required=False,
        help_text=_(
            "For a number of your own: in the variants’ parameters and n. Students do not see it."
        ),
    )
    label = forms.CharField(
        label=_("Name of that number"), required=False, help_text=_("Shown beside its blank.")
    )
    with_value = forms.BooleanField(
        label=_("With the minimiser, also ask for the function’s value there"),
        required=False,
        initial=True,
    )

    def shown(self, part: Part) -> dict[str, Any]:
        return super().shown(part) | (part.question.model_dump() if part.question else {})

    def given(self) -> dict[str, Any]:
        """The page shows every kind's fields at once, so those of other kinds are left out."""
        given = super().given()
        asked = {name: given.pop(name) for name in OF_A_QUESTION}
        own = {
            "minimiser": ["with_value"],
            "steepest-descent": ["steps"],
            "formula": ["formula", "label"],
        }
        kept = ["kind", "tolerance", *own.get(asked["kind"], ())]
        return given | {"question": {name: asked[name] for name in kept if asked[name] is not None}}


class HandPartForm(PartForm):
    points = forms.FloatField(
        label=_("Points"),
        min_value=0,
        required=False,
        help_text=_("With a rubric, its sum is taken."),
    )
    rubric = forms.CharField(
        label=_("Rubric"),
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("A criterion on each line, then a colon and its points. Students see it."),
    )
    takes_file = forms.BooleanField(
        label=_("Students attach a file, such as a PDF"), required=False
    )

    def shown(self, part: Part) -> dict[str, Any]:
        lines = [f"{each.title}: {each.points:g}" for each in part.criteria if part.rubric]
        return super().shown(part) | {"rubric": "\n".join(lines), "takes_file": part.takes_file}

    def clean_rubric(self) -> list[dict[str, Any]]:
        rubric = []
        for line in filter(str.strip, self.cleaned_data["rubric"].splitlines()):
            if not (found := RUBRIC_LINE.fullmatch(line.strip()[: 2 * MAX_TITLE])):
                refusal = _("“%(line)s” does not end in a colon and a number of points.")
                raise forms.ValidationError(refusal, params={"line": line[:100]})
            rubric.append({"title": found[1], "points": float(found[2].replace(",", "."))})
        return rubric

    def given(self) -> dict[str, Any]:
        given = super().given()
        return given | {"points": None} if given["rubric"] else given


PART_FORMS: dict[str, type[PartForm]] = {
    Kind.TASK: TaskPartForm,
    Kind.NUMBERS: NumbersPartForm,
    Kind.HAND: HandPartForm,
}


class VariantsForm(forms.Form):
    eps = forms.FloatField(label="eps", required=False, help_text=_("Blank for the task's own."))

    def variants(self) -> dict[str, Any]:
        """Raises `Refusal` for text that cannot be read."""
        return self.read().model_dump(exclude_defaults=True) | {"eps": self.cleaned_data["eps"]}

    def read(self) -> Variants:
        raise NotImplementedError


class ListForm(VariantsForm):
    prefix = "list"
    functions = forms.CharField(
        label=_("Functions, one on each line"),
        widget=_source(12, "7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1; 0, 0"),
        help_text=_("A line may end in a semicolon and its own starting point or interval."),
    )
    place = forms.CharField(
        label=_("Starting point or interval"),
        required=False,
        help_text=_("For the lines that have none, such as 0, 0"),
    )

    def __init__(self, data: Any, now: Variants | None) -> None:
        listed = now and now.functions
        shown = {"functions": pasting.write_list(now), "eps": now.eps} if now and listed else None
        super().__init__(data, initial=shown)

    def read(self) -> Variants:
        return pasting.read_list(self.cleaned_data["functions"], self.cleaned_data["place"])


class FormulaForm(VariantsForm):
    prefix = "formula"
    formula = forms.CharField(
        label=_("Formula"),
        widget=forms.TextInput(
            {"class": "source", "placeholder": "a*x1^2 + x1*x2 + b*x2^2 + c*x1"}
        ),
    )
    parameters = forms.CharField(
        label=_("Parameters, one on each line"),
        required=False,
        widget=_source(4, "a = 1 .. 5\nb = n + 1\nc = 2, -3, 5"),
        help_text=_(
            "A range to draw from, an expression in the variant’s number n, or a value for each."
        ),
    )
    place = forms.CharField(label=_("Starting point or interval"), help_text=_("Such as 0, n"))
    count = forms.IntegerField(
        label=_("Number of variants"), min_value=1, max_value=MAX_VARIANTS, initial=30
    )
    seed = forms.IntegerField(
        label=_("Seed"),
        min_value=0,
        max_value=10**9,
        initial=0,
        help_text=_("Another one draws other values."),
    )

    def __init__(self, data: Any, now: Variants | None) -> None:
        shown = None
        if now and now.formula:
            texts = {"parameters": pasting.write_parameters(now), "place": pasting.write_place(now)}
            shown = texts | now.model_dump(include={"formula", "count", "seed", "eps"})
        super().__init__(data, initial=shown)

    def read(self) -> Variants:
        given = {name: value for name, value in self.cleaned_data.items() if name != "eps"}
        return pasting.read_formula(**given)


class PastedListForm(forms.Form):
    list = forms.CharField(
        label=_("An address and a variant on each line"),
        widget=_source(5, "student1@example.com 7"),
        help_text=_(
            "Columns pasted from a spreadsheet will do. Students who are not listed keep theirs."
        ),
    )
