"""What a column's header means, as people and their systems write it."""

import re
from functools import lru_cache
from typing import NamedTuple

HEADERS = {
    "email": "email, email address, mail, student email, адрес электронной почты, "
    "электронная почта, электронный адрес, эл почта, почта, адрес эл почты, емейл, имейл, "
    "електронна пошта, ел пошта, пошта, адреса електронної пошти, електронна адреса, е-mail",
    "full_name": "full name, student, student name, display name, фио, фио студента, студент, "
    "полное имя, отображаемое имя, фамилия имя отчество, фамилия имя, фамилия и имя, піб, піп, "
    "піб студента, повне ім'я, коротке ім'я, прізвище ім'я по батькові, прізвище ім'я, "
    "прізвище та ім'я, прізвище ім'я та по батькові",
    "name": "name",
    "first_name": "first name, given name, forename, имя, ім'я",
    "middle_name": "middle name, patronymic, отчество, по батькові",
    "last_name": "last name, surname, family name, фамилия, прізвище",
    "group": "group, groups, section, группа, группы, учебная группа, група, групи",
    "subgroup": "subgroup, підгрупа, подгруппа",
    "id_number": "id number, student id, student number, sis user id, индивидуальный номер, "
    "идентификатор, номер студента, номер зачетки, номер зачетной книжки, зачетная книжка, "
    "студенческий билет, індивідуальний номер, ідентифікатор, ідентифікаційний номер, "
    "номер id, номер залікової книжки, залікова книжка, студентський квиток",
    "id": "id",
    "canvas_id": "canvas id, canvas user id",
    "login_id": "sis login id, login id, login, username, логин, логін, ім'я входу",
    "role": "role, roles, object type, роль, роли, ролі",
}
# Looser signs, for a header that is none of the above. An earlier line wins.
SIGNS = [
    (
        "email",
        r"(корпорат|ун[iи]верситет|university|institution|school).*(mail|пошт|почт)",
    ),
    ("email", r"mail|пошт[аи]|почт[аы]|емейл|имейл|iмейл|(електрон|электрон).*адрес"),
    ("login_id", r"userprincipalname|upn$|^логiн|^логин|имяпользователя|iмякористувача"),
    ("full_name", r"пiб|^пiп|фио|(прiзвище|фамилия).*(iмя|имя|iнiц|иниц)|(iмя|имя).*(прiзв|фамил)"),
    ("full_name", r"fullname|studentsname|nameofstudent|yourname|name(and)?surname|surname.*name"),
    ("full_name", r"^(здобувач(ка)?|обучающийся|слухач|слушатель|участник|учасник|participant)$"),
    ("last_name", r"^(прiзвище|фамилия)|lastname"),
    ("first_name", r"^(iмя|имя)(студ|здоб)|firstname"),
    ("id_number", r"залiк(ов|книж|кн$)|^(номер|no)?зк$|зач(етн.*кн|етк|кн)|студ.*(квит|билет)"),
    ("id_number", r"student(id|no$|num|card)|matric|sisid$|employeeid|recordbook|шифрстуд"),
    ("group", r"^(академ|акад|навч|учебн|шифр|номер|код|назва|ваша|no)\w*груп+[аиы]$|^груп+[аы]"),
    ("group", r"^(study|student|academic|lab|your)group$|^group(name|code)|^(cohort|sections)$"),
]
# Whoever such a column is about, it is not the student.
SOMEBODY_ELSE = re.compile(
    r"куратор|керiвник|руководител|викладач|преподавател|батькiв|родител|староста|"
    r"teacher|tutor|advis[oe]r|supervisor|manager|parent|guardian|nickname"
)
# What people write in the cell of somebody who has none.
LACKING = re.compile(r"(no|без|нет|немає?|відсутня|отсутствует) (e-?mail|пошт|почт)", re.IGNORECASE)
PRIVATE = re.compile(r"особист|личн|резерв|додатк|дополн|personal|private|alternate|other")
# A header is a few words; this also bounds the search.
LONGEST_TITLE = 100


class Meaning(NamedTuple):
    doubt: int
    """0 for a header that is listed. Of two columns with one meaning, the lesser is taken."""
    field: str


def key_of(title: str) -> str:
    return re.sub(r"[\W_ʼ]", "", title.casefold()).replace("ё", "е").replace("і", "i")


FIELDS = {key_of(name): field for field, names in HEADERS.items() for name in names.split(", ")}


@lru_cache(maxsize=1000)
def meaning_of(title: str) -> Meaning | None:
    if len(title) > LONGEST_TITLE or not any(map(str.isalpha, title)) or is_address(title):
        return None
    key = key_of(title)
    if key in FIELDS:
        return Meaning(0, FIELDS[key])
    # Entra's templates add the attribute in brackets; people add a hint.
    bare = key_of(re.sub(r"[(\[].*", "", title))
    if SOMEBODY_ELSE.search(key) or LACKING.match(title):
        return None
    last = len(SIGNS) * bool(PRIVATE.search(key))
    for place, (field, sign) in enumerate(SIGNS, 1):
        # Digits tell a value or an assignment from a header, but addresses do get numbered.
        if re.search(sign, key) and (field == "email" or not re.search(r"\d", bare)):
            return Meaning(place + last, field)
    return Meaning(len(SIGNS) + last, FIELDS[bare]) if bare in FIELDS else None


ADDRESS = re.compile(r"(?:[^<>@;|]*<)?[^\s<>@,;|]+@[^\s<>@,;|]+>?[,;]?")


def is_address(cell: str) -> bool:
    """Near enough to be meant as one."""
    return "@" in cell and len(cell) < 500 and bool(ADDRESS.fullmatch(cell))


def fields_named(cells: list[str]) -> set[str]:
    """None, if the row has somebody's address and so is no header."""
    if any(map(is_address, cells)):
        return set()
    return {meaning.field for cell in cells if (meaning := meaning_of(cell))}
