"""The forms for the scale and the points. The rules are the use cases'."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assignments.pages.forms import ActionForm
from assignments.pages.publishing.forms import PointsField
from assignments.publishing.points import why_fixed
from assignments.totals import bands
from assignments.totals.counting import Scheme
from assignments.totals.models import Rounding, Scale

# Far more than the most letters need.
MAX_BANDS_TEXT = 3000


class ScaleForm(ActionForm):
    out_of = PointsField(
        label=_("The total is out of"),
        min_value=1,
        help_text=_("Such as 100, 60 or 5. Blank for the plain sum of points."),
    )
    decimals = forms.TypedChoiceField(
        label=_("Round to"),
        coerce=int,
        choices=[(0, _("Whole numbers")), (1, _("Tenths")), (2, _("Hundredths"))],
    )
    rounding = forms.ChoiceField(label=_("Rounding"), choices=Rounding.choices)
    bands = forms.CharField(
        label=_("Letters"),
        required=False,
        max_length=MAX_BANDS_TEXT,
        widget=forms.Textarea(attrs={"rows": 7}),
        help_text=_(
            "One to a line, with the per cent at which it starts, such as “A 90”. "
            "The lowest starts at 0. Blank for no letters."
        ),
    )

    def __init__(self, data: Any, scale: Scale) -> None:
        if data is not None and "ects" in data:
            data = data.copy()
            data["bands"] = bands.as_text(bands.ECTS)
        super().__init__(data, initial=vars(scale) | {"bands": bands.as_text(scale.bands)})

    def clean_bands(self) -> Any:
        return bands.from_text(self.cleaned_data["bands"])


class PointsForm(forms.Form):
    """A field, named by its id, for each assignment whose points are its own to set."""

    def __init__(self, data: Any, scheme: Scheme) -> None:
        super().__init__(data)
        self.scheme = scheme
        for pk, each in scheme.assignments.items():
            if not why_fixed(each):
                # The hidden copy keeps a page that was left open from undoing a colleague's edit.
                field = PointsField(label=str(each), initial=each.points, show_hidden_initial=True)
                self.fields[str(pk)] = field

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "assignment": each,
                "points": self.scheme.points_of(each),
                "field": self[str(pk)] if str(pk) in self.fields else None,
                "why_fixed": why_fixed(each),
            }
            for pk, each in self.scheme.assignments.items()
        ]

    def changes(self) -> dict[int, float]:
        given = ((name, self.cleaned_data[name]) for name in self.changed_data)
        return {int(name): points for name, points in given if points is not None}
