"""The gradebook's rows, as people, Moodle and Canvas read them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from assignments.courses.models import Enrolment
from assignments.csv_writer import Value
from assignments.scores.reading import Standing

FULL_SCORE = 100
Table = Iterator[list[Value]]


@dataclass(frozen=True)
class Gradebook:
    titles: list[str]
    enrolments: list[Enrolment]
    standings: Iterable[Sequence[Standing]]
    """A row for each enrolment. It may be a stream, so a layout reads it once."""

    @property
    def students(self) -> Iterator[tuple[Enrolment, Sequence[Standing]]]:
        return zip(self.enrolments, self.standings, strict=True)


def distinct(titles: list[str]) -> list[str]:
    """Moodle and Canvas tell assignments apart by their titles. Canvas reads "(7)" as an id."""
    counts = Counter(titles)
    return [f"{title} #{at}" if counts[title] > 1 else title for at, title in enumerate(titles, 1)]


def detailed(book: Gradebook) -> Table:
    """Each score with the figures behind it."""
    header = _person_header()
    for title in book.titles:
        header += [title, *(f"{title}: {label}" for label in _detail_header())]
    yield [*header, _("Total")]
    for enrolment, standings in book.students:
        row = _person(enrolment)
        for standing in standings:
            row += [_number(standing.score), *_details(standing)]
        yield [*row, _total(standings)]


def scores(book: Gradebook) -> Table:
    yield [*_person_header(), *book.titles, _("Total")]
    for enrolment, standings in book.students:
        yield [*_person(enrolment), *_scores(standings), _total(standings)]


def adjustments(book: Gradebook) -> Table:
    """A row for each score that was late or overridden."""
    yield [*_person_header(), _("Assignment"), _("Score"), *_detail_header()]
    for enrolment, standings in book.students:
        for title, standing in zip(book.titles, standings, strict=True):
            if standing.late_days or standing.overridden:
                yield [*_person(enrolment), title, _number(standing.score), *_details(standing)]


def moodle(book: Gradebook) -> Table:
    """A blank identifier would abort Moodle's import, so IDs go in only if everyone has one."""
    with_ids = all(enrolment.id_number for enrolment in book.enrolments)
    yield ["Email address", *(["ID number"] if with_ids else []), *book.titles]
    for enrolment, standings in book.students:
        ids = [enrolment.id_number] if with_ids else []
        yield [enrolment.user.email, *ids, *_scores(standings)]


def canvas(book: Gradebook) -> Table:
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *book.titles]
    yield ["Points Possible", None, None, None, None, *[FULL_SCORE] * len(book.titles)]
    for enrolment, standings in book.students:
        given, _space, last = str(enrolment.user).rpartition(" ")
        yield [
            f"{last}, {given}" if given else last,
            enrolment.canvas_id,
            enrolment.id_number,
            enrolment.login_id or enrolment.user.email,
            enrolment.group,
            *_scores(standings),
        ]


def _person_header() -> list[Value]:
    return [_("Full name"), _("E-mail address"), _("Group"), _("ID number")]


def _person(enrolment: Enrolment) -> list[Value]:
    return [enrolment.user.full_name, enrolment.user.email, enrolment.group, enrolment.id_number]


def _detail_header() -> list[str]:
    return [_("Before penalty"), _("Days late"), _("Penalty, per cent"), _("Overridden")]


def _details(standing: Standing) -> list[Value]:
    if standing.score is None:
        return [None] * 4
    overridden = 1 if standing.overridden else None
    return [_number(standing.raw_score), standing.late_days, _number(standing.penalty), overridden]


def _scores(standings: Sequence[Standing]) -> list[Value]:
    return [_number(standing.score) for standing in standings]


def _total(standings: Sequence[Standing]) -> Value:
    return _number(sum(_number(standing.score) or 0 for standing in standings))


def _number(value: float | None) -> float | None:
    if value is None:
        return None
    rounded = round(value, 2)
    return int(rounded) if rounded == int(rounded) else rounded
