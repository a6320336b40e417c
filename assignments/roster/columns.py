"""Which column holds what, by the headers that people, Moodle and Canvas write."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

HEADER_WITHIN = 30

HEADERS = {
    "email": "email, email address, mail, student email, адрес электронной почты, "
    "электронная почта, электронный адрес, эл почта, почта, адрес эл почты, емейл, имейл, "
    "електронна пошта, ел пошта, пошта, адреса електронної пошти, електронна адреса, е-mail",
    "full_name": "full name, student, student name, фио, фио студента, студент, полное имя, "
    "фамилия имя отчество, фамилия имя, фамилия и имя, піб, піп, піб студента, повне ім'я, "
    "прізвище ім'я по батькові, прізвище ім'я, прізвище та ім'я, прізвище ім'я та по батькові",
    "name": "name",
    "first_name": "first name, given name, forename, имя, ім'я",
    "middle_name": "middle name, patronymic, отчество, по батькові",
    "last_name": "last name, surname, family name, фамилия, прізвище",
    "group": "group, groups, section, группа, группы, учебная группа, група, групи",
    "id_number": "id number, student id, student number, sis user id, индивидуальный номер, "
    "идентификатор, номер студента, номер зачетки, номер зачетной книжки, зачетная книжка, "
    "студенческий билет, індивідуальний номер, ідентифікатор, ідентифікаційний номер, "
    "номер id, номер залікової книжки, залікова книжка, студентський квиток",
    "id": "id",
    "canvas_id": "canvas id",
    "login_id": "sis login id, login id, login, username, логин, логін, ім'я входу",
}


def _key(header: str) -> str:
    return re.sub(r"[\W_ʼ]", "", header.casefold()).replace("ё", "е").replace("і", "i")


FIELDS = {_key(name): field for field, names in HEADERS.items() for name in names.split(", ")}


@dataclass(frozen=True)
class Header:
    position: int
    titles: list[str]
    columns: dict[str, int]
    repeated: list[str]
    """Titles of columns that mean the same as an earlier one."""
    canvas: bool


def field_of(title: str) -> str | None:
    return FIELDS.get(_key(title))


def find_header(rows: Sequence[tuple[int, list[str]]]) -> Header | None:
    """The opening row that names the most columns, an address or a login among them."""
    headers = [_header(at, cells) for at, (_, cells) in enumerate(rows[:HEADER_WITHIN])]
    usable = [header for header in headers if header.columns.keys() & {"email", "login_id"}]
    return max(usable, key=lambda header: len(header.columns), default=None)


def _header(position: int, titles: list[str]) -> Header:
    columns: dict[str, int] = {}
    repeated = []
    for index, title in enumerate(titles):
        if (field := field_of(title)) and columns.setdefault(field, index) != index:
            repeated.append(title)
    canvas = "sisloginid" in map(_key, titles)
    # A bare "ID" or "Name" takes its meaning from its neighbours.
    if "id" in columns:
        columns.setdefault("canvas_id" if canvas else "id_number", columns.pop("id"))
    if "name" in columns:
        columns.setdefault(
            "first_name" if "last_name" in columns else "full_name", columns.pop("name")
        )
    return Header(position, titles, columns, repeated, canvas)
