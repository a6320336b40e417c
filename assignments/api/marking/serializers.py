from rest_framework import serializers as s

from assignments.api.accounts.views import PersonSerializer
from assignments.api.base import Number, id_filter
from assignments.api.labs.upload_serializers import AttachmentSerializer, HandMarkSerializer
from assignments.dashboard.search import MAX_SEARCH
from assignments.deadlines.actions import MAX_COMMENT
from assignments.labs.part_fields import MAX_CRITERIA
from assignments.marking.listing import ItemState


class ItemFilters(s.Serializer):
    state = s.ChoiceField(ItemState.values, required=False)
    part = id_filter("part_id")
    student = id_filter("student_id")
    group = s.CharField(required=False, allow_blank=True)
    search = s.CharField(required=False, allow_blank=True, max_length=MAX_SEARCH)


class MarkCriterionSerializer(s.Serializer):
    title = s.CharField()
    points = s.FloatField()


class MemberMarkSerializer(s.Serializer):
    student = PersonSerializer()
    state = s.CharField(help_text="`awaiting`, `marked`, or `missing`: there is nothing to mark.")
    newer_file = s.BooleanField(
        source="has_newer_file", help_text="It awaits again: a file came after the mark."
    )
    mark = HandMarkSerializer(allow_null=True)


class MarkingItemSerializer(MemberMarkSerializer):
    lab = s.IntegerField(source="part.lab_id")
    part = s.IntegerField(source="part.pk")
    title = s.CharField(source="part")
    criteria = MarkCriterionSerializer(source="part.criteria", many=True)
    groups = s.ListField(source="enrolment.groups", child=s.CharField())
    lab_upload = s.IntegerField(source="upload.pk", allow_null=True, help_text="The last one.")
    variant = s.IntegerField(source="upload.variant", allow_null=True, help_text="The upload’s.")
    attachment = AttachmentSerializer(allow_null=True)
    teammates = MemberMarkSerializer(many=True, help_text="For staff.")
    version = s.CharField(help_text="Send it with a change.")
    link = s.CharField(help_text="The page where staff mark it.")


class MarkChangeSerializer(s.Serializer):
    whole_team = s.BooleanField(default=True, help_text="False for this member alone.")
    version = s.CharField(
        required=False,
        allow_blank=True,
        help_text="The item’s, as you read it. Needed to change a mark that another person gave.",
    )


class NewMarkSerializer(MarkChangeSerializer):
    points = s.ListField(
        child=Number(), max_length=MAX_CRITERIA, help_text="For each of the item’s `criteria`."
    )
    comment = s.CharField(
        required=False,
        allow_blank=True,
        help_text=f"The student reads it. Plain text of up to {MAX_COMMENT} characters.",
    )


class MarkConflictSerializer(s.Serializer):
    detail = s.CharField()
    item = MarkingItemSerializer(help_text="As it is now.")
