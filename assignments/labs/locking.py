"""One lock for each lab puts its uploads, marks and changes in order."""

from django.http import Http404

from assignments.labs.models import Lab
from assignments.publishing.models import Assignment


def locked(lab: Lab) -> Lab:
    """The lab as it is now, held until the transaction ends. Edits of dates take the same lock."""
    list(Assignment.objects.select_for_update(no_key=True).filter(pk=lab.pk).values_list("pk"))
    if found := Lab.objects.select_related("assignment__course").filter(pk=lab.pk).first():
        return found
    raise Http404
