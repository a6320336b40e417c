from collections.abc import Collection, Iterable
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
from assignments.courses.models import Course
from assignments.courses.ordering import ByName
from assignments.courses.permissions import require_staff
from assignments.csv_writer import CSV_TYPE, csv_chunks
from assignments.dashboard.scope import enrolled
from assignments.gradebook import layouts
from assignments.gradebook.files import workbook
from assignments.scores.reading import streamed_standings
from assignments.totals.counting import Scheme
from assignments.totals.reading import scheme_of

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Layout(TextChoices):
    XLSX = "xlsx", gettext_lazy("Excel workbook (XLSX)")
    CSV = "csv", "CSV"
    MOODLE = "moodle", "Moodle"
    CANVAS = "canvas", "Canvas"


class Unit(TextChoices):
    POINTS = "points", gettext_lazy("In each assignment's points")
    PERCENT = "percent", gettext_lazy("Out of 100")


class WithTotal(TextChoices):
    AUTO = "auto", gettext_lazy("In XLSX and CSV, once it is set up")
    YES = "yes", gettext_lazy("Add it")
    NO = "no", gettext_lazy("Leave it out")
    ONLY = "only", gettext_lazy("The total alone")


@dataclass(frozen=True)
class Export:
    name: str
    content_type: str
    chunks: Iterable[bytes]

    def response(self) -> StreamingHttpResponse:
        disposition = content_disposition_header(as_attachment=True, filename=self.name)
        headers = {"Content-Disposition": disposition}
        return StreamingHttpResponse(self.chunks, content_type=self.content_type, headers=headers)


def export_gradebook(
    viewer: User,
    course: Course,
    layout: str,
    group: str = "",
    assignment: Collection[int] = (),
    unit: str = Unit.POINTS,
    total: str = WithTotal.AUTO,
) -> Export:
    """The scores that count, for the course's staff, on the released assignments with these ids."""
    require_staff(viewer, course)
    scheme = scheme_of(course)
    columns = [] if total == WithTotal.ONLY else _columns(scheme, assignment, unit)
    # Moodle and Canvas would take the total for an assignment, so they get it only on request.
    usual = scheme.is_set and layout in (Layout.XLSX, Layout.CSV)
    with_total = usual if total == WithTotal.AUTO else total != WithTotal.NO
    book = _gradebook(viewer, course, group, columns, scheme if with_total else None)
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


def _columns(scheme: Scheme, chosen: Collection[int], unit: str) -> list[layouts.Column]:
    if unknown := set(chosen) - {each.pk for each in scheme.released}:
        refusal = _("The course has no released assignment %(id)s.") % {"id": min(unknown)}
        raise ValidationError({"assignment": refusal})
    # Among all, so that a column keeps its title whichever others are chosen.
    titles = layouts.distinct([each.display_title for each in scheme.released])
    return [
        layouts.Column(each, title, scheme.points_of(each) if unit == Unit.POINTS else 100)
        for each, title in zip(scheme.released, titles, strict=True)
        if not chosen or each.pk in chosen
    ]


def _gradebook(
    viewer: User, course: Course, group: str, columns: list[layouts.Column], scheme: Scheme | None
) -> layouts.Gradebook:
    everyone = enrolled(course)
    enrolments = list(ByName(everyone.in_group(group) if group else everyone))
    if group and not enrolments:
        raise ValidationError({"group": _("The course has no such group.")})
    read = scheme.released if scheme else [column.assignment for column in columns]
    rows = streamed_standings(viewer, course, read, [each.user_id for each in enrolments])
    ids = [each.pk for each in read]
    standings = (dict(zip(ids, row, strict=True)) for row in rows)
    titles = {column.assignment.pk: column.title for column in columns}
    contests = {x.pk: titles.get(x.pk, x.display_title) for x in read if x.is_contest}
    return layouts.Gradebook(columns, scheme, enrolments, standings, contests)
