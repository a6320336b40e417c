from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.courses.permissions import visible_courses
from assignments.roster.actions import import_roster, preview_roster, require_importer
from assignments.roster.decoding import ENCODINGS
from assignments.roster.reading import read_roster
from assignments.roster.sheets import MAX_BYTES


class RosterUploadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="CSV or XLSX.")
    preview = serializers.BooleanField(default=False, help_text="Save nothing.")
    encoding = serializers.ChoiceField(list(ENCODINGS), required=False)
    domain = serializers.CharField(
        required=False, max_length=200, help_text="Makes addresses of bare logins."
    )


class RosterChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class RosterRowSerializer(serializers.Serializer):
    row = serializers.IntegerField(source="entry.row")
    email = serializers.CharField(source="entry.email")
    full_name = serializers.CharField(source="entry.full_name")
    group = serializers.CharField(source="entry.group")
    id_number = serializers.CharField(source="entry.id_number")
    status = serializers.CharField(help_text="new, changed, unchanged or staff.")
    changes = RosterChangeSerializer(many=True)


class RosterResultSerializer(serializers.Serializer):
    saved = serializers.BooleanField()
    counts = serializers.DictField(child=serializers.IntegerField(), source="plan.counts")
    absent = serializers.IntegerField(source="plan.absent", help_text="Enrolled, but not listed.")
    rows = RosterRowSerializer(source="plan.steps", many=True)
    repeated_rows = serializers.ListField(
        child=serializers.IntegerField(), source="roster.repeated_rows"
    )
    ignored_columns = serializers.ListField(
        child=serializers.CharField(), source="roster.ignored_columns"
    )


class RosterImport(APIView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=RosterUploadSerializer, responses=RosterResultSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Enrol the students of a CSV or XLSX file, all or none, or preview doing so."""
        user = caller(request)
        course = get_object_or_404(visible_courses(user), pk=pk)
        require_importer(user, course)
        form = RosterUploadSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        options = dict(form.validated_data)
        content, preview = options.pop("file").read(MAX_BYTES + 1), options.pop("preview")
        roster = read_roster(content, **options)
        plan = (preview_roster if preview else import_roster)(user, course, roster)
        result = {"saved": not preview, "plan": plan, "roster": roster}
        return Response(RosterResultSerializer(result).data)
