"""The requests and answers of the contests' routes."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from assignments.api.base import Number
from assignments.api.publishing.serializers import (
    AssignmentSerializer,
    CourseChoiceSerializer,
    EditSerializer,
    strings,
)
from assignments.contests.actions import rules_of
from assignments.publishing.models import Assignment
from assignments.publishing.versions import customisation_of
from reference.contests import rules


def _whole(least: int, most: int, help_text: str = "") -> s.IntegerField:
    return s.IntegerField(min_value=least, max_value=most, required=False, help_text=help_text)


class ContestRulesSerializer(s.Serializer):
    """`contests/options/` has the names that may stand here, and the defaults."""

    interface = s.CharField(required=False, help_text=", ".join(rules.INTERFACES))
    oracles = strings(required=False, help_text="The functions that an entrant is given.")
    costs = s.DictField(
        child=s.IntegerField(min_value=1, max_value=rules.MAX_COST),
        required=False,
        help_text="Of one call, by oracle.",
    )
    budget = _whole(rules.MIN_BUDGET, rules.MAX_BUDGET, "For each problem.")
    families = strings(required=False)
    problems = _whole(1, rules.MAX_PROBLEMS, "Hidden ones, of each family.")
    digits = _whole(rules.MIN_DIGITS, rules.MAX_DIGITS, "The most that one problem earns.")
    baselines = s.DictField(
        child=Number(min_value=0, max_value=100),
        required=False,
        help_text="The marks for beating each, by its slug. The rest of 100 is for accuracy.",
    )


class ContestChangeSerializer(ContestRulesSerializer):
    allowed_imports = strings(required=False, help_text="Ready solvers, such as scipy.optimize.")


class NewContestSerializer(CourseChoiceSerializer, EditSerializer, ContestChangeSerializer):
    statements = s.DictField(
        child=s.CharField(allow_blank=True),
        required=False,
        help_text="Markdown by language. The rules are added after it.",
    )


class ContestSerializer(AssignmentSerializer):
    rules = s.SerializerMethodField()
    allowed_imports = s.SerializerMethodField()

    class Meta(AssignmentSerializer.Meta):
        fields = [*AssignmentSerializer.Meta.fields, "rules", "allowed_imports"]

    @extend_schema_field(ContestRulesSerializer)
    def get_rules(self, contest: Assignment) -> dict[str, Any]:
        return rules_of(contest.current_version).model_dump(mode="json")

    def get_allowed_imports(self, contest: Assignment) -> list[str]:
        return list(customisation_of(contest.current_version).allowed_imports)


class SavedContestSerializer(ContestSerializer):
    warnings = strings(read_only=True)

    class Meta(ContestSerializer.Meta):
        fields = [*ContestSerializer.Meta.fields, "warnings"]


class EligibleBaselineSerializer(s.Serializer):
    task = s.CharField()
    title = s.CharField()
    needs = strings(help_text="The oracles that it calls.")


class ContestOptionsSerializer(s.Serializer):
    interface = s.CharField()
    name = s.CharField()
    oracles = strings()
    families = s.DictField(child=s.CharField(), help_text="Their titles, by name.")
    baselines = EligibleBaselineSerializer(many=True)
    defaults = ContestRulesSerializer()
