"""A standing as a cell of the heat map."""

from bisect import bisect_right
from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing

HEAT_STEPS = (30, 60, 80, 90)


class Cell(NamedTuple):
    url: str
    text: str
    style: str
    note: str
    """In words, what the colour and the marks say."""


def heat(score: float) -> str:
    return f"heat-{bisect_right(HEAT_STEPS, score)}"


def cells_of(student_id: int, standings: Iterable[tuple[Assignment, Standing]]) -> SafeString:
    """A row's markup. Through a template and `reverse`, a page's cells take most of its time."""
    before, _id, after = reverse("student-standing", args=[0, student_id]).rpartition("/0/")
    cells = (_cell(f"{before}/{each.pk}/{after}", standing) for each, standing in standings)
    return mark_safe("".join(map(_markup, cells)))


def _markup(cell: Cell) -> str:
    note = escape(cell.note)
    told = f' title="{note}" aria-label="{cell.text} {note}"' if note else ""
    return f'<td><a class="cell {cell.style}" href="{escape(cell.url)}"{told}>{cell.text}</a></td>'


def _cell(url: str, standing: Standing) -> Cell:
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
