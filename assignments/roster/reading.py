"""A roster file as checked entries, one for each person. It needs no database.

Every row that is not blank ends up as an entry, a repeat, a header, a problem or a skipped row.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.roster.columns import Column, Field, Header, read_header
from assignments.roster.contents import holds_addresses
from assignments.roster.entries import Entry, entry_of, merge, values_of
from assignments.roster.fillers import heading_of, lists_others, why_no_student
from assignments.roster.groups import group_named, group_of_sheet, is_subgroup, split_groups
from assignments.roster.notes import Note, Place, excerpt, refuse, short
from assignments.roster.sheets import MAX_COLUMNS, Sheet, read_sheets
from assignments.roster.tables import WAYS_IN, Table, tables_in
from assignments.roster.titles import is_address

Tables = list[tuple[Table, Header]]


@dataclass
class Roster:
    entries: list[Entry]
    repeated_rows: list[int] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    """Each once, however many tables have it."""
    skipped: list[Note] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    problems: list[Note] = field(default_factory=list)
    """Rows that can be mended or skipped."""
    faults: list[Note] = field(default_factory=list)
    """What is wrong with the columns."""

    def require_sound(self) -> None:
        refuse(self.faults)
        refuse(self.problems)
        if not self.entries:
            raise ValidationError(_("The file has a header but no students."))

    def skip_problems(self) -> None:
        """A file with nothing but problems keeps them, since they say what is wrong with it."""
        if self.entries:
            self.skipped += self.problems
            self.problems = []


def read_roster(content: bytes, encoding: str = "", domain: str = "") -> Roster:
    """Raises `ValidationError` with what is wrong. `domain` makes addresses of bare logins."""
    roster = survey_roster(content, encoding, domain)
    roster.require_sound()
    return roster


def survey_roster(
    content: bytes,
    encoding: str = "",
    domain: str = "",
    columns: Mapping[str, str] | None = None,
    skip: Collection[str] = (),
) -> Roster:
    """As `read_roster`, but what an instructor can put right is returned, not raised.

    `columns` has fields by title or letter, and `skip` the references of rows and sheets.
    """
    sheets = read_sheets(content, encoding)
    if not sheets:
        raise ValidationError(_("The file is empty."))
    found = [(sheet, _tables(sheet, columns or {})) for sheet in sheets]
    found = _without_covers(found)
    lists = [sheet for sheet, tables in found if any(header.names_people for _t, header in tables)]
    reader = _Reader(domain, set(skip), several=len(lists) > 1)
    _check_choices(found, columns or {}, reader)
    shared_out = sum(not sheet.hidden and not lists_others(sheet.name) for sheet in lists) > 1
    for sheet, tables in found:
        reader.read_sheet(sheet, tables, shared_out=shared_out and not sheet.hidden)
    roster = reader.roster
    headers = [header for _sheet, tables in found for _table, header in tables]
    _list_columns(roster, [each for each in headers if each.names_people] or headers)
    if not lists:
        missing = _("No column of e-mail addresses was found. Give it the header “Email”.")
        roster.faults.append(Note(Place(), missing))
    return roster


def _tables(sheet: Sheet, chosen: Mapping[str, str]) -> Tables:
    return [
        (table, read_header(table.titles, [cells for _line, cells in table.rows], chosen))
        for table in tables_in(sheet.rows)
    ]


def _without_covers(found: list[tuple[Sheet, Tables]]) -> list[tuple[Sheet, Tables]]:
    """Beside a proper list, a sheet with one address and no header for it is the author's."""

    def is_list(tables: Tables) -> bool:
        columns = [column for _table, header in tables for column in header.every]
        ways_in = [column for column in columns if column.field in WAYS_IN]
        return any(each.found_by != "contents" or holds_several(each) for each in ways_in)

    def holds_several(column: Column) -> bool:
        return sum(map(is_address, column.cells)) > 1

    if not any(is_list(tables) for _sheet, tables in found):
        return found
    return [(sheet, tables if is_list(tables) else []) for sheet, tables in found]


def _check_choices(
    found: list[tuple[Sheet, Tables]], columns: Mapping[str, str], reader: "_Reader"
) -> None:
    headers = [header for _sheet, tables in found for _table, header in tables]
    names = {name for each in headers for one in each.every for name in (one.key, one.letter)}
    if unknown := sorted(columns.keys() - names):
        refusal = _("The file has no column “%(name)s”.") % {"name": short(unknown[0])}
        raise ValidationError({"columns": refusal})
    places = {
        reference
        for sheet, _tables in found
        for line in (0, *(line for line, _cells in sheet.rows))
        for reference in reader.references(sheet, line)
    }
    if unknown := sorted(reader.skip - places):
        refusal = _("The file has no row “%(name)s”. Name one as 7, or among sheets as Sheet!7.")
        raise ValidationError({"skip": refusal % {"name": short(unknown[0])}})


def _list_columns(roster: Roster, headers: list[Header]) -> None:
    listed: dict[str, Column] = {}
    for header in headers:
        for column in header.every:
            if column.title or column.cells:
                listed.setdefault(column.key, column)
    roster.columns = list(listed.values())
    for column in roster.columns:
        named = {"name": column.title or column.letter, "sample": column.sample}
        if column.found_by == "contents":
            note = _("The column “%(name)s” was recognised by its contents: %(field)s.")
            roster.notes.append(Note(Place(), note % (named | {"field": column.label})))
        elif column.field == Field.IGNORE:
            roster.ignored_columns.append(named["name"])
            if not column.found_by and holds_addresses(column.cells):
                note = _(
                    "The column “%(name)s” also has addresses, such as %(sample)s. It is not used."
                )
                roster.notes.append(Note(Place(), note % named))


class _Reader:
    """Goes down each sheet, and remembers the last headings."""

    def __init__(self, domain: str, skip: set[str], *, several: bool) -> None:
        self.domain, self.skip, self.several = domain, skip, several
        self.roster = Roster([])
        self.people: dict[str, Entry] = {}
        self.group = self.subgroup = self.others = ""

    def place(self, sheet: Sheet, line: int = 0) -> Place:
        return Place(sheet.name if self.several or not line else "", line)

    def references(self, sheet: Sheet, line: int) -> set[str]:
        """A row's sheet may be named even where it need not be."""
        return {self.place(sheet, line).reference, Place(sheet.name, line).reference}

    def read_sheet(self, sheet: Sheet, tables: Tables, *, shared_out: bool) -> None:
        place, roster = self.place(sheet), self.roster
        if reason := self._why_not_read(sheet, tables):
            roster.skipped.append(Note(place, reason, excerpt(sheet.rows[0][1])))
            return
        if sheet.hidden:
            roster.notes.append(Note(place, _("This sheet is hidden. It is read like the others.")))
        if any(len(cells) > MAX_COLUMNS for _line, cells in sheet.rows):
            note = _("Columns after the first %(limit)s are not read.") % {"limit": MAX_COLUMNS}
            roster.notes.append(Note(place, note))
        # Sheets that have a column of groups are named for something else.
        grouped = any("group" in header.columns for _table, header in tables)
        self.group = group_of_sheet(sheet.name, among_others=shared_out and not grouped)
        self.subgroup = self.others = ""
        for table, header in tables:
            self._read_title(sheet, table)
            self._read_table(sheet, table, header, last=table is tables[-1][0])

    def _why_not_read(self, sheet: Sheet, tables: Tables) -> str:
        if sheet.name and self.place(sheet).reference in self.skip:
            return _("Skipped at your wish.")
        if not any(header.names_people for _table, header in tables):
            return _("It has no column of e-mail addresses.")
        if self.several and lists_others(sheet.name):
            return _("Not a student: listed under “%(heading)s”.") % {"heading": sheet.name}
        return ""

    def _read_title(self, sheet: Sheet, table: Table) -> None:
        named = []
        for line, cells in table.above:
            named.append(group_named(" ".join(filter(None, cells))))
            self._pass_over(self.place(sheet, line), _("A heading or a remark."), cells)
        # A copied sheet often keeps its old title, so a sheet that is named as a group wins.
        if not group_named(sheet.name):
            self.group = next(filter(None, reversed(named)), self.group)

    def _read_table(self, sheet: Sheet, table: Table, header: Header, *, last: bool) -> None:
        if not header.names_people:
            reason = _("This section has no column of e-mail addresses. Rows skipped: %(count)s.")
            reason %= {"count": len(table.rows)}
            self._pass_over(self.place(sheet, table.line), reason, table.titles)
            return
        self._check_header(self.place(sheet, table.line), header)
        at = header.columns.get("group", MAX_COLUMNS + 1)
        known = {cells[at] for _line, cells in table.rows if at < len(cells)}
        merged, until = "", 0
        for line, cells in table.rows:
            if (line, at) in sheet.merged:
                merged, until = cells[at], sheet.merged[line, at]
            elif line <= until and not cells[at]:
                cells[at] = merged
            if self.references(sheet, line) & self.skip:
                self._pass_over(self.place(sheet, line), _("Skipped at your wish."), cells)
                continue
            closing = not last and line == table.rows[-1][0]
            self._read_row(self.place(sheet, line), header, cells, known, before_header=closing)

    def _check_header(self, place: Place, header: Header) -> None:
        if header.repeated:
            fault = _(
                "The column “%(title)s” means the same as an earlier one. Remove one of them."
            )
            self.roster.faults.append(Note(place, fault % {"title": header.repeated[0]}))
        chosen = [each for each in header.every if each.field != Field.IGNORE]
        if twice := [each for each in chosen if header.columns[each.field] != each.at]:
            fault = _("Two columns are given one meaning: %(field)s.")
            self.roster.faults.append(Note(place, fault % {"field": twice[0].label}))
        if header.titles and not any(each.found_by == "header" for each in header.every):
            note = _("This row was taken for the header.")
            self.roster.notes.append(Note(place, note, excerpt(header.titles)))

    def _read_row(
        self,
        place: Place,
        header: Header,
        cells: list[str],
        known: set[str],
        *,
        before_header: bool,
    ) -> None:
        reason = self._follow_heading(header, cells)
        reason = reason or why_no_student(header, cells, before_header=before_header)
        if not reason and self.others:
            reason = _("Not a student: listed under “%(heading)s”.") % {"heading": self.others}
        if reason:
            self._pass_over(place, reason, cells)
            return
        try:
            found = values_of(header, cells)
            entry = entry_of(place, header, found, self.domain)
            entry.add_groups(self._groups(header, found, known))
            self._add(entry)
        except ValidationError as error:
            self.roster.problems.append(Note(place, error.messages[0], excerpt(cells)))

    def _follow_heading(self, header: Header, cells: list[str]) -> str:
        """What to say of the row, if it is a heading."""
        if lists_others(text := " ".join(filter(None, cells))):
            self.others = text
            return _("A heading or a remark.")
        if not (name := heading_of(header, cells)):
            return ""
        if is_subgroup(name):
            self.subgroup = name
        else:
            self.group, self.subgroup = name, ""
        self.others = ""
        return _("The heading of the group %(group)s.") % {"group": short(name)}

    def _groups(self, header: Header, found: dict[str, str], known: set[str]) -> list[str]:
        own = split_groups(found.get("group", ""), canvas=header.canvas, known=known)
        names = own or [self.group]
        subgroup = found.get("subgroup") or self.subgroup
        # “Subgroup 1” is another set of people in each group.
        return [*names, "/".join(filter(None, (*names[:1], subgroup)))] if subgroup else names

    def _add(self, entry: Entry) -> None:
        first = self.people.setdefault(entry.email or entry.login_id.lower(), entry)
        if first is entry:
            self.roster.entries.append(entry)
        else:
            merge(first, entry)
            self.roster.repeated_rows.append(entry.row)

    def _pass_over(self, place: Place, reason: str, cells: list[str]) -> None:
        self.roster.skipped.append(Note(place, reason, excerpt(cells)))
