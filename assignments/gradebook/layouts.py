"""The gradebook's rows, as people, Moodle and Canvas read them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _

from assignments.courses.models import Enrolment
from assignments.csv_writer import Value
from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing
from assignments.totals.counting import Scheme, hundredths

# The same in every language, so that Moodle and Canvas find their item again, and unlike the
# names of their own totals.
TOTAL_ITEM = "optgrade total"

Table = Iterator[list[Value]]
Standings = Mapping[int, Standing]
"""One student's, by assignment id."""


class Column(NamedTuple):
    assignment: Assignment
    title: str
    points: float
    """What a score of 100 is written as."""

    def scaled(self, score: float | None) -> float | None:
        if score is None or self.points == 100:
            return _number(score)
        return _number(float(hundredths(score * self.points / 100)))


@dataclass(frozen=True)
class Gradebook:
    columns: list[Column]
    scheme: Scheme | None
    """None leaves the course total out."""
    enrolments: list[Enrolment]
    standings: Iterable[Standings]
    """A row for each enrolment. It may be a stream, so a layout reads it once."""
    contests: Mapping[int, str] = field(default_factory=dict)
    """The titles of those among the columns or in the course total, by id."""

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self.columns]

    @property
    def students(self) -> Iterator[tuple[Enrolment, Standings]]:
        return zip(self.enrolments, self.standings, strict=True)

    def scores(self, standings: Standings) -> list[float | None]:
        return [column.scaled(standings[column.assignment.pk].score) for column in self.columns]


def distinct(titles: list[str]) -> list[str]:
    """Moodle and Canvas tell assignments apart by their titles. Canvas reads "(7)" as an id."""
    counts = Counter([*titles, TOTAL_ITEM])
    return [f"{title} #{at}" if counts[title] > 1 else title for at, title in enumerate(titles, 1)]


def detailed(book: Gradebook) -> Table:
    """Each score with the figures behind it."""
    header = _person_header()
    for title in book.titles:
        header += [title, *(f"{title}: {label}" for label in _detail_header())]
    yield [*header, *_totals_header(book), *_provisional_header(book)]
    for enrolment, standings in book.students:
        row, scores = _person(enrolment), book.scores(standings)
        for column, score in zip(book.columns, scores, strict=True):
            row += [score, *_details(column, standings[column.assignment.pk])]
        yield [*row, *_totals(book, standings, scores), *_provisional(book, standings)]


def scores(book: Gradebook) -> Table:
    yield [*_person_header(), *book.titles, *_totals_header(book), *_provisional_header(book)]
    for enrolment, standings in book.students:
        scores = book.scores(standings)
        totals = _totals(book, standings, scores)
        yield [*_person(enrolment), *scores, *totals, *_provisional(book, standings)]


def adjustments(book: Gradebook) -> Table:
    """A row for each score that was late or overridden."""
    yield [*_person_header(), _("Assignment"), _("Score"), *_detail_header()]
    for enrolment, standings in book.students:
        for column in book.columns:
            standing = standings[column.assignment.pk]
            if standing.late_days or standing.overridden:
                score = column.scaled(standing.score)
                yield [*_person(enrolment), column.title, score, *_details(column, standing)]


def moodle(book: Gradebook) -> Table:
    """A blank identifier would abort Moodle's import, so IDs go in only if everyone has one."""
    with_ids = all(enrolment.id_number for enrolment in book.enrolments)
    yield ["Email address", *(["ID number"] if with_ids else []), *_item_titles(book)]
    for enrolment, standings in book.students:
        ids = [enrolment.id_number] if with_ids else []
        # So would a person whom it cannot find.
        if with_ids or enrolment.user.has_address:
            yield [enrolment.user.email, *ids, *_items(book, standings)]


def canvas(book: Gradebook) -> Table:
    """Canvas matches by the IDs. A name goes as it is, since nothing tells its surname."""
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *_item_titles(book)]
    possible = [column.points for column in book.columns]
    possible += [book.scheme.out_of] if book.scheme else []
    yield ["Points Possible", None, None, None, None, *map(_number, possible)]
    for enrolment, standings in book.students:
        yield [
            str(enrolment.user),
            enrolment.canvas_id,
            enrolment.id_number,
            enrolment.login_id or enrolment.user.email,
            enrolment.group,
            *_items(book, standings),
        ]


def _person_header() -> list[Value]:
    return [_("Full name"), _("E-mail address"), _("Group"), _("ID number")]


def _person(enrolment: Enrolment) -> list[Value]:
    user = enrolment.user
    return [user.full_name, user.email, enrolment.group_names, enrolment.id_number]


def _detail_header() -> list[str]:
    return [_("Before penalty"), _("Days late"), _("Penalty, per cent"), _("Overridden")]


def _details(column: Column, standing: Standing) -> list[Value]:
    if standing.score is None:
        return [None] * 4
    raw, overridden = column.scaled(standing.raw_score), 1 if standing.overridden else None
    return [raw, standing.late_days, _number(standing.penalty), overridden]


def _totals_header(book: Gradebook) -> list[str]:
    summed = [_("Total")] if book.columns or not book.scheme else []
    return [*summed, _("Course total"), _("Out of"), _("Letter")] if book.scheme else summed


def _totals(book: Gradebook, standings: Standings, scores: list[float | None]) -> list[Value]:
    summed = [_number(sum(filter(None, scores)))] if book.columns or not book.scheme else []
    return [*summed, *_course_total(book, standings)]


def _course_total(book: Gradebook, standings: Standings) -> list[Value]:
    if book.scheme is None:
        return []
    if whole := book.scheme.total(standings).whole:
        return [_number(float(whole.value)), _number(float(whole.out_of)), whole.letter]
    return [None] * 3


def _provisional_header(book: Gradebook) -> list[str]:
    """Last, so that every other column stays where a spreadsheet's formulas expect it."""
    return [_("Provisional")] if book.contests else []


def _provisional(book: Gradebook, standings: Standings) -> list[Value]:
    titles = [title for pk, title in book.contests.items() if standings[pk].provisional]
    return ["; ".join(titles) or None] if book.contests else []


def _item_titles(book: Gradebook) -> list[str]:
    return [*book.titles, TOTAL_ITEM] if book.scheme else book.titles


def _items(book: Gradebook, standings: Standings) -> list[Value]:
    """Numbers only, so the total goes without its letter."""
    return [*book.scores(standings), *_course_total(book, standings)[:1]]


def _number(value: float | None) -> float | None:
    if value is None:
        return None
    rounded = round(value, 2)
    return int(rounded) if rounded == int(rounded) else rounded
