from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from assignments.api.base import VisibleId, id_filter
from assignments.comments.actions import MAX_TEXT
from assignments.comments.awaiting import KINDS
from assignments.comments.models import Comment, CommentRevision, Remark, Thread
from assignments.comments.permissions import visible_threads
from assignments.submissions.models import LabUpload, Submission
from assignments.submissions.permissions import visible_lab_uploads, visible_submissions

REMARK = "Of a request for a re-mark: `open`, `closed` or `withdrawn`. Else empty."
TEXT = f"Plain text of up to {MAX_TEXT} characters. Line breaks are kept."


class WriterSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField(source="*")


class CommentSerializer(serializers.ModelSerializer[Comment]):
    assignment = serializers.IntegerField(source="thread.assignment_id", read_only=True)
    submission = serializers.IntegerField(
        source="thread.submission_id", read_only=True, allow_null=True
    )
    lab_upload = serializers.IntegerField(
        source="thread.lab_upload_id", read_only=True, allow_null=True
    )
    file = serializers.CharField(source="thread.file", read_only=True)
    cell = serializers.IntegerField(source="thread.cell", read_only=True, allow_null=True)
    line = serializers.IntegerField(source="thread.line", read_only=True, allow_null=True)
    remark = serializers.CharField(source="thread.remark", read_only=True, help_text=REMARK)
    author = WriterSerializer(read_only=True)
    text = serializers.CharField(read_only=True, help_text="Plain text. Empty once withdrawn.")

    class Meta:
        model = Comment
        fields = [
            *("id", "thread", "assignment", "submission", "lab_upload", "file", "cell", "line"),
            *("remark", "author", "by_staff", "text", "awaits_staff"),
            *("created_at", "edited_at", "withdrawn_at"),
        ]
        read_only_fields = fields


class ThreadSerializer(serializers.ModelSerializer[Thread]):
    quote = serializers.CharField(read_only=True, help_text="The code of the line.")
    remark = serializers.CharField(read_only=True, help_text=REMARK)
    awaits_staff = serializers.BooleanField(read_only=True)
    closed_by = WriterSerializer(read_only=True, allow_null=True)
    comments = CommentSerializer(many=True, read_only=True)

    class Meta:
        model = Thread
        fields = [
            *("id", "assignment", "submission", "lab_upload", "file", "cell", "line", "quote"),
            *("remark", "awaits_staff", "closed_at", "closed_by", "updated_at", "comments"),
        ]
        read_only_fields = fields


class RevisionSerializer(serializers.ModelSerializer[CommentRevision]):
    class Meta:
        model = CommentRevision
        fields = ["text", "replaced_at"]
        read_only_fields = fields


class AwaitingSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`remark`, `comment` or `mark`. More may be added.")
    since = serializers.DateTimeField()
    assignment = serializers.IntegerField()
    student = WriterSerializer(help_text="Of a team, one member.")
    link = serializers.CharField(help_text="The page where it is dealt with.")
    submission = serializers.IntegerField(allow_null=True)
    lab_upload = serializers.IntegerField(allow_null=True)
    thread = serializers.IntegerField(allow_null=True)
    text = serializers.CharField(help_text="The reason, or the first comment with no answer.")
    part = serializers.IntegerField(allow_null=True, help_text="The lab's part that is to mark.")
    newer_file = serializers.BooleanField(help_text="The part has a mark, and a file came since.")


class AwaitingFilters(serializers.Serializer):
    kind = serializers.ChoiceField(KINDS, required=False)


class CorrectionSerializer(serializers.Serializer):
    text = serializers.CharField(trim_whitespace=False, help_text=TEXT)


class ClosingSerializer(serializers.Serializer):
    text = serializers.CharField(
        trim_whitespace=False,
        required=False,
        allow_blank=True,
        help_text="An answer to close with.",
    )


class NewCommentSerializer(CorrectionSerializer):
    submission = VisibleId(
        Submission, visible_submissions, required=False, help_text="To start a thread on it."
    )
    lab_upload = VisibleId(
        LabUpload,
        visible_lab_uploads,
        required=False,
        help_text="To start a thread on it as a whole.",
    )
    thread = VisibleId(Thread, visible_threads, required=False, help_text="To reply in it.")
    file = serializers.CharField(
        required=False,
        allow_blank=True,
        trim_whitespace=False,
        help_text="As the submission's `source/` names it. An only file need not be named.",
    )
    cell = serializers.IntegerField(required=False, allow_null=True, help_text="In a notebook.")
    line = serializers.IntegerField(
        required=False, allow_null=True, help_text="From 1, within the file or the cell."
    )
    asks_for_remark = serializers.BooleanField(
        required=False, help_text="A student's request for a re-mark, with `text` as its reason."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not (thread := attrs.get("thread")):
            works = [attrs.pop(name) for name in ("submission", "lab_upload") if name in attrs]
            if len(works) != 1:
                refusal = _(
                    "Give one submission or lab upload to comment on, or a thread to reply in."
                )
                raise serializers.ValidationError({"submission": refusal})
            return attrs | {"work": works[0]}
        own = {
            "submission": thread.submission_id,
            "lab_upload": thread.lab_upload_id,
            "file": thread.file,
            "cell": thread.cell,
            "line": thread.line,
            "asks_for_remark": False,
        }
        for name, value in own.items():
            given = getattr(attrs.get(name), "pk", attrs.get(name))
            if given and given != value:
                refusal = _("A reply cannot change this. Leave it out, or start a new thread.")
                raise serializers.ValidationError({name: refusal})
        return {"thread": thread, "text": attrs["text"]}


class CommentFilters(serializers.Serializer):
    course = id_filter("thread__assignment__course_id")
    assignment = id_filter("thread__assignment_id")
    submission = id_filter("thread__submission_id")
    lab_upload = id_filter("thread__lab_upload_id")
    thread = id_filter("thread_id")
    author = id_filter("author_id")


class ThreadFilters(serializers.Serializer):
    course = id_filter("assignment__course_id")
    assignment = id_filter("assignment_id")
    submission = id_filter("submission_id")
    lab_upload = id_filter("lab_upload_id")
    remark = serializers.ChoiceField(Remark.values, required=False)
