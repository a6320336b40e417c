from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.courses.permissions import visible_courses
from assignments.roster.actions import import_roster, require_importer, sift_roster
from assignments.roster.columns import Field
from assignments.roster.decoding import ENCODINGS
from assignments.roster.reading import survey_roster
from assignments.roster.sheets import MAX_BYTES


class RosterUploadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="CSV or XLSX.")
    preview = serializers.BooleanField(default=False, help_text="Save nothing.")
    encoding = serializers.ChoiceField(list(ENCODINGS), required=False)
    domain = serializers.CharField(
        required=False, max_length=200, help_text="Makes addresses of bare logins."
    )
    columns = serializers.JSONField(
        required=False,
        help_text='A JSON object of meanings by header or letter, such as {"C": "email"}. '
        f"The meanings: {', '.join(Field.values)}.",
    )
    skip = serializers.ListField(
        child=serializers.CharField(max_length=100),
        required=False,
        help_text="Rows to leave out: `7`, or among several sheets `Sheet!7`, or `Sheet!` for all.",
    )
    skip_bad_rows = serializers.BooleanField(
        default=False, help_text="List them under `skipped`, instead of refusing the file."
    )

    def validate_columns(self, given: object) -> dict[str, str]:
        if not isinstance(given, dict) or any(each not in Field.values for each in given.values()):
            refusal = _("Give each column one of these meanings: %(meanings)s.")
            raise serializers.ValidationError(refusal % {"meanings": ", ".join(Field.values)})
        return given


class RosterNoteSerializer(serializers.Serializer):
    sheet = serializers.CharField(source="place.sheet", help_text="Blank if only one has people.")
    row = serializers.IntegerField(source="place.row", help_text="0 for a whole sheet or file.")
    reason = serializers.CharField()
    text = serializers.CharField(help_text="The beginning of the row.")


class RosterColumnSerializer(serializers.Serializer):
    letter = serializers.CharField()
    title = serializers.CharField()
    sample = serializers.CharField()
    field = serializers.CharField(help_text="Its meaning, as in the request's `columns`.")
    found_by = serializers.CharField(help_text="header, contents, choice or blank.")


class RosterChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class RosterRowSerializer(serializers.Serializer):
    row = serializers.IntegerField(source="entry.row")
    sheet = serializers.CharField(source="entry.sheet")
    email = serializers.CharField(source="entry.email")
    full_name = serializers.CharField(source="entry.full_name")
    group = serializers.CharField(source="entry.group")
    groups = serializers.ListField(child=serializers.CharField(), source="entry.groups")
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
    columns = RosterColumnSerializer(source="roster.columns", many=True)
    skipped = RosterNoteSerializer(source="roster.skipped", many=True)
    notes = RosterNoteSerializer(source="roster.notes", many=True)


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
        skip_bad_rows = options.pop("skip_bad_rows")
        roster = survey_roster(content, **options)
        plan = sift_roster(user, course, roster)
        if skip_bad_rows:
            roster.skip_problems()
        roster.require_sound()
        if not preview:
            plan = import_roster(user, course, roster)
        result = {"saved": not preview, "plan": plan, "roster": roster}
        return Response(RosterResultSerializer(result).data)
