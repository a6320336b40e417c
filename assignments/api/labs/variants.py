from django.core.exceptions import ValidationError
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.labs import serializers as forms
from assignments.api.labs.base import LabView
from assignments.courses.permissions import require_staff
from assignments.labs import dealing
from assignments.labs.answers import right_answers
from assignments.labs.models import Lab
from assignments.labs.variant_lists import assign_from_list
from assignments.labs.variants import change_variants
from reference.labs.variants import Variants


class LabVariants(LabView):
    @extend_schema(operation_id="labs_variants_list", responses=forms.LabVariantsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How the variants are defined, and what each comes to. For the course's staff."""
        lab = self.lab()
        require_staff(self.user, lab.assignment.course)
        return _shown(lab, [])

    @extend_schema(
        request={"application/json": Variants},
        parameters=[forms.RaiseLimitsSerializer],
        responses=forms.LabVariantsSerializer,
    )
    def put(self, request: Request, pk: int) -> Response:
        """Replace them, if every part works with each. It takes seconds."""
        lab = self.managed_lab()
        options = self.read(forms.RaiseLimitsSerializer, request.query_params)
        return _shown(lab, change_variants(self.user, lab, request.data or {}, **options))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Make it a lab without variants."""
        change_variants(self.user, self.lab(), None)
        return Response(status=status.HTTP_204_NO_CONTENT)


class OneVariant(LabView):
    @extend_schema(responses=forms.SolvedVariantSerializer)
    def get(self, request: Request, pk: int, number: int) -> Response:
        """A variant with the right answers to its typed numbers. For the course's staff."""
        lab = self.lab()
        require_staff(self.user, lab.assignment.course)
        if number > lab.variant_count or not (variant := lab.variant(number)):
            raise Http404(dealing.no_such_variant(lab))
        answers = {
            str(part.pk): {blank.name: value for blank, value in values}
            for part, values in right_answers(self.user, lab, variant)
        }
        return Response({**forms.VariantSerializer(variant).data, "answers": answers})


class Students(LabView):
    @extend_schema(responses=forms.HolderSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Who has which variant, in the roster's order. For the course's staff."""
        lab = self.lab()
        require_staff(self.user, lab.assignment.course)
        page = self.page(dealing.roster(lab).select_related("user"))
        rows = forms.HolderSerializer(dealing.holders(self.user, lab, page), many=True)
        return self.get_paginated_response(rows.data)

    @extend_schema(request=forms.DealSerializer, responses=forms.DealtSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Give many students their variants, all or nothing."""
        lab = self.managed_lab()
        match list(self.read(forms.DealSerializer).items()):
            case [("order", order)]:
                changed = dealing.deal_variants(self.user, lab, order)
            case [("list", text)]:
                changed = assign_from_list(self.user, lab, text)
            case [("students", rows)]:
                numbers = {row["student"]: row["variant"] for row in rows}
                changed = dealing.assign_variants(self.user, lab, numbers)
            case _other:
                raise ValidationError(_("Give one of these: order, list, students."))
        return Response({"changed": changed})


class OneStudent(LabView):
    serializer_class = forms.VariantChoiceSerializer

    def put(self, request: Request, pk: int, student_pk: int) -> Response:
        """Give a student and their team another variant. Earlier uploads count as graded."""
        lab = self.managed_lab()
        get_object_or_404(dealing.roster(lab), user__pk=student_pk)
        given = self.read(forms.VariantChoiceSerializer)
        dealing.assign_variants(self.user, lab, {student_pk: given["variant"]})
        return Response(given)


def _shown(lab: Lab, warnings: list[str]) -> Response:
    variants = lab.variants
    shown = {
        "definition": variants.model_dump(mode="json", exclude_defaults=True) if variants else None,
        "variants": variants.resolved() if variants else [],
        "warnings": warnings,
    }
    return Response(forms.LabVariantsSerializer(shown).data)
