from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.http import StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assignments.accounts.models import User
from assignments.courses.models import Course, Role
from assignments.csv_writer import CSV_TYPE, csv_chunks
from assignments.dashboard.scope import enrolled
from assignments.gradebook import layouts
from assignments.gradebook.files import workbook
from assignments.scores.reading import streamed_standings

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Layout(TextChoices):
    XLSX = "xlsx", gettext_lazy("Excel workbook (XLSX)")
    CSV = "csv", "CSV"
    MOODLE = "moodle", "Moodle"
    CANVAS = "canvas", "Canvas"


@dataclass(frozen=True)
class Export:
    name: str
    content_type: str
    chunks: Iterable[bytes]

    def response(self) -> StreamingHttpResponse:
        disposition = content_disposition_header(as_attachment=True, filename=self.name)
        headers = {"Content-Disposition": disposition}
        return StreamingHttpResponse(self.chunks, content_type=self.content_type, headers=headers)


def groups_of(course: Course) -> list[str]:
    students = course.enrolments.filter(role=Role.STUDENT).exclude(group="")
    return list(students.order_by("group").values_list("group", flat=True).distinct())


def export_gradebook(viewer: User, course: Course, layout: str, group: str = "") -> Export:
    """The scores that count, for the course's staff. Unreleased assignments are left out."""
    book = _gradebook(viewer, course, group)
    parts = (slugify(part, allow_unicode=True)[:40] for part in (course.title, group))
    stem = "-".join([*filter(None, parts), str(timezone.localdate(timezone=course.zone))])
    if layout == Layout.XLSX:
        # A workbook is sent whole, and both its sheets read the standings.
        book = replace(book, standings=list(book.standings))
        sheets = {_("Scores"): layouts.scores(book), _("Adjustments"): layouts.adjustments(book)}
        return Export(f"{stem}.xlsx", XLSX_TYPE, [workbook(dict(sheets))])
    tables = {"csv": layouts.detailed, "moodle": layouts.moodle, "canvas": layouts.canvas}
    rows = tables[layout](book)
    # The header is made now, while the request's language is still active.
    chunks = csv_chunks(chain([next(rows)], rows), marked=layout == Layout.CSV)
    name = stem if layout == Layout.CSV else f"{stem}-{layout}"
    return Export(f"{name}.csv", CSV_TYPE, chunks)


def _gradebook(viewer: User, course: Course, group: str) -> layouts.Gradebook:
    everyone = enrolled(course)
    enrolments = list(everyone.filter(group=group) if group else everyone)
    released = [each for each in course.assignments.marked() if each.state in ("open", "closed")]
    standings = streamed_standings(viewer, course, released, [each.user_id for each in enrolments])
    if group and not enrolments:
        raise ValidationError({"group": _("The course has no such group.")})
    titles = layouts.distinct([each.display_title for each in released])
    return layouts.Gradebook(titles, enrolments, standings)
