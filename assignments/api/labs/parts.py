from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.labs import serializers as forms
from assignments.api.labs.base import LabView, seen_by
from assignments.labs.parts import add_part, edit_part, parts_of, remove_part


class Parts(LabView):
    @extend_schema(responses=forms.PartSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The lab's parts, in order."""
        lab = self.lab()
        return self.page_of(parts_of(lab), forms.PartSerializer, **seen_by(self.user, lab))

    @extend_schema(request=forms.NewPartSerializer, responses={201: forms.SavedPartSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Add a part, once it has been tried on every variant."""
        lab = self.managed_lab()
        new = add_part(self.user, lab, **self.read(forms.NewPartSerializer))
        context = seen_by(self.user, lab) | {"warnings": new.warnings}
        shown = forms.SavedPartSerializer(new.part, context=context).data
        return Response(shown, status=status.HTTP_201_CREATED)


class OnePart(LabView):
    @extend_schema(responses=forms.PartSerializer)
    def get(self, request: Request, pk: int, part: int) -> Response:
        lab = self.lab()
        found = get_object_or_404(lab.parts, pk=part)
        return Response(forms.PartSerializer(found, context=seen_by(self.user, lab)).data)

    @extend_schema(request=forms.PartChangeSerializer, responses=forms.PartSerializer)
    def patch(self, request: Request, pk: int, part: int) -> Response:
        """Change or move a part. Marks follow new points at once."""
        found = get_object_or_404(self.managed_lab().parts, pk=part)
        edit_part(self.user, found, **self.read(forms.PartChangeSerializer))
        return self.get(request, pk, part)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, part: int) -> Response:
        """Remove a part that has no work or marks."""
        remove_part(self.user, get_object_or_404(self.managed_lab().parts, pk=part))
        return Response(status=status.HTTP_204_NO_CONTENT)
