"""Who may see a lab and what was attached to it."""

from django.db.models import QuerySet

from assignments.accounts.models import User
from assignments.labs.models import Attachment, Lab
from assignments.publishing.permissions import visible_marked
from assignments.submissions.permissions import visible_lab_uploads


def visible_labs(user: User) -> QuerySet[Lab]:
    """Look one up by `assignment__pk`: a huge `pk` overflows on SQLite."""
    found = Lab.objects.filter(assignment__in=visible_marked(user))
    return found.select_related("assignment__course")


def visible_attachments(user: User) -> QuerySet[Attachment]:
    return Attachment.objects.filter(upload__in=visible_lab_uploads(user))
