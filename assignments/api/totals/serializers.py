from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers as s

from assignments.api.base import Number
from assignments.publishing.models import MAX_POINTS
from assignments.totals.bands import ECTS, MAX_BANDS, MAX_LETTER
from assignments.totals.models import MAX_DECIMALS, Rounding


class BandSerializer(s.Serializer):
    letter = s.CharField(max_length=MAX_LETTER)
    min_percent = Number(
        min_value=0, max_value=100, help_text="The least rounded total, in per cent of `out_of`."
    )


class ScaleSerializer(s.Serializer):
    out_of = Number(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_POINTS,
        help_text="What the total is out of. Null is the plain sum of points.",
    )
    decimals = s.IntegerField(required=False, min_value=0, max_value=MAX_DECIMALS)
    rounding = s.ChoiceField(Rounding.choices, required=False)
    bands = s.ListField(
        child=BandSerializer(),
        required=False,
        max_length=MAX_BANDS,
        help_text="The lowest starts at 0. An empty list gives no letters.",
    )


class ScaleChangeSerializer(ScaleSerializer):
    preset = s.ChoiceField(["ects"], required=False, help_text="Ready-made, in place of `bands`.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.pop("preset", None):
            if "bands" in attrs:
                raise s.ValidationError({"preset": _("Give either a preset or your own letters.")})
            attrs["bands"] = ECTS
        return attrs


class TotalFigureSerializer(s.Serializer):
    value = s.FloatField(help_text="Rounded as the course's scale says.")
    out_of = s.FloatField()
    letter = s.CharField(allow_null=True, help_text="Of the rounded value. Null with no bands.")


class TotalSerializer(s.Serializer):
    whole = TotalFigureSerializer(
        allow_null=True,
        help_text="Of all released work, with 0 for what is missing or still to do.",
    )
    so_far = TotalFigureSerializer(
        allow_null=True, help_text="Of the work that has been due. Null until some has."
    )
    all_due = s.BooleanField(help_text="Until it is true, go by the letter of `so_far`.")
    provisional = s.BooleanField(help_text="It includes a contest whose final is still to come.")


class TotalLineSerializer(s.Serializer):
    assignment = s.IntegerField(source="assignment.pk", help_text="The first sitting.")
    points = s.FloatField()
    score = s.FloatField(allow_null=True, help_text="The best of it and its resits, out of 100.")
    earned = s.FloatField(help_text="In points, not rounded.")
    due = s.BooleanField()
    provisional = s.BooleanField(help_text="A contest's final may still change the score.")


class OwnTotalSerializer(TotalSerializer):
    course = s.IntegerField()
    lines = TotalLineSerializer(many=True)
