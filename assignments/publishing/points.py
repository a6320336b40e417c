"""The rules for an assignment's points."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.publishing.models import MAX_POINTS, Assignment


def why_fixed(assignment: Assignment) -> str:
    """Blank if its points can be edited."""
    if assignment.resit_of_id:
        return _("A resit counts at the points of its first sitting.")
    if assignment.is_lab or assignment.part_of_id:
        return _("A lab's points are the sum of its parts.")
    return ""


def checked_points(assignment: Assignment, points: float) -> float:
    """What to store. Fixed points may be sent back as they were read."""
    if refusal := why_fixed(assignment):
        if points != assignment.worth:
            raise ValidationError({"points": refusal})
        return assignment.points
    if not 0 <= points <= MAX_POINTS or points != round(points, 2):
        refusal = _("Give from 0 to %(most)s points, to two decimals.") % {"most": MAX_POINTS}
        raise ValidationError({"points": refusal})
    return abs(float(points))
