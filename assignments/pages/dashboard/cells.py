"""A standing as a cell of the heat map."""

from bisect import bisect_right
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing

HEAT_STEPS = (30, 60, 80, 90)


@dataclass(frozen=True)
class Cell:
    url: str
    text: str
    style: str
    note: str
    """In words, what the colour and the marks say."""


def heat(score: float) -> str:
    return f"heat-{bisect_right(HEAT_STEPS, score)}"


def cell_of(assignment: Assignment, student_id: int, standing: Standing) -> Cell:
    url = reverse("student-standing", args=[assignment.pk, student_id])
    if standing.score is None:
        if standing.exempt:
            return Cell(url, "–", "blank", _("Not set for this student"))
        if standing.pending:
            return Cell(url, "…", "pending", _("Grading"))
        if standing.awaits_marking:
            return Cell(url, "…", "pending", _("Awaits marking"))
        if standing.is_started:
            return Cell(url, "!", "pending", _("Not counted"))
        return Cell(url, "·", "blank", _("Not started"))
    # Rounded down, so that the number never belongs to a better colour than the score does.
    text, style = str(int(standing.score)), heat(standing.score)
    if standing.overridden:
        return Cell(url, text, f"{style} overridden", _("Overridden"))
    if standing.awaits_marking:
        return Cell(
            url, f"{text}…", f"{style} late" if standing.late_days else style, _("Awaits marking")
        )
    if standing.provisional:
        late = f"{style} late" if standing.late_days else style
        return Cell(url, f"{text}…", late, _("Provisional"))
    if standing.late_days:
        return Cell(url, text, f"{style} late", _("Late"))
    return Cell(url, text, style, "")
