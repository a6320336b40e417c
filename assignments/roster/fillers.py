"""Rows under a header that are plainly no student. In doubt, a row is somebody's."""

import re
from itertools import pairwise

from django.utils.translation import gettext as _

from assignments.roster.columns import NAME_PARTS, Header, is_serial
from assignments.roster.contents import holds_full_names
from assignments.roster.groups import group_named, is_subgroup
from assignments.roster.titles import is_address

FIGURES = re.compile(
    r"((class|group|overall|course) )?(average|mean|median|totals?|count)\b|"
    r"(max(imum)?\.? )?(points|score|grade|marks)\b|(due )?date\b|due\b|deadline\b|range\b|"
    r"(всього|усього|разом|всего|итого|кількість|количество|дата|термін|срок|бали|баллы)\b|"
    r"(загальн|общ)\w+ (кільк|колич|середн|средн)|"
    r"середн(ій|є|я)\b|средн(ий|ее|яя)\b|макс(\.|имум|имальн)",
    re.IGNORECASE,
)
SIGNATURE = re.compile(
    r"(в\. ?о\. |и\. ?о\. )?(декан\w?|заступник|заместитель|зам\.|заст\.|зав\.|завідувач\w*|"
    r"заведующ\w+|директор\w?|методист\w*|секретар\w*|куратор\w*|староста|викладач|"
    r"преподаватель|виконавець|исполнитель|підпис|подпись|склав|склала|составила?|м\. ?п\.|"
    r"примітк\w|примечани\w|dean( of|:|$)|head of|signature|signed|registrar|prepared by|"
    r"approved|notes?:|generated|printed|page \d)(?![^\W\d_])",
    re.IGNORECASE,
)
INITIALS = re.compile(r"([^\W\d_]\. ?){1,2}[^\W\d_]{2,40}|[^\W\d_]{2,40} ([^\W\d_]\. ?){1,2}")
NOT_STUDENTS = re.compile(
    r"(відрахован[іо]|отчислен(ные|ы)|вибули|выбывшие|викладачі|преподаватели|"
    r"teachers|instructors|staff|withdrawn|dropped)( студент\w+| students)?:?",
    re.IGNORECASE,
)
OTHER_ROLE = re.compile(
    r"(non-editing |editing)?teacher|instructor|ta|teaching assistant|designer|observer|manager|"
    r"(co-?)?organi[sz]er|owner|group|device|serviceprincipal|викладач|вчитель|асистент|власник|"
    r"організатор|преподаватель|учитель|ассистент|владелец|организатор",
    re.IGNORECASE,
)
TEST_STUDENT = {"student, test", "test student", "student test"}
# Canvas gives its test student a digest for a login, in every language.
TEST_LOGIN = re.compile(r"[0-9a-f]{40}")
# A longer line is a sentence, and no name.
NAME_WORDS = 5


def heading_of(header: Header, cells: list[str]) -> str:
    """The group or subgroup that this row opens, if it does."""
    filled = [(at, cell) for at, cell in enumerate(cells) if cell]
    text = " ".join(cell for _at, cell in filled)
    first_at, first = filled[0]
    if any(map(is_address, cells)) or _is_numbered(cells) or _is_remark(first):
        return ""
    identifiers = {header.columns.get(name) for name in ("group", "id_number", "login_id")}
    if len(filled) > 1 and first_at in identifiers and group_named(first):
        return ""
    if len(header.every) == 1 and " " not in text:
        return ""
    if is_subgroup(first):
        return first.rstrip(":")
    # A later cell with a group in it is a person's.
    return group_named(first) or ("" if len(first.split()) > 1 else _labelled(first, text))


def why_no_student(header: Header, cells: list[str], *, before_header: bool) -> str:
    """Blank for a row that is, or may be, a student."""
    known = {name: cells[at] for name, at in header.columns.items() if at < len(cells)}
    roles = [role.strip() for role in known.get("role", "").split(",")]
    if all(map(OTHER_ROLE.fullmatch, roles)):
        return _("Not a student: the role is “%(role)s”.") % {"role": known["role"][:60]}
    if any(is_address(known.get(name, "")) for name in ("email", "login_id")):
        return ""
    filled = [cell for cell in cells if cell]
    name = " ".join(filter(None, (known.get(part) for part in ("full_name", *NAME_PARTS))))
    tester = name.lower() in TEST_STUDENT or TEST_LOGIN.fullmatch(known.get("login_id", ""))
    if header.canvas and tester and not known.get("id_number"):
        return _("Canvas’s test student.")
    if _counts_up(filled):
        return _("The columns’ numbers.")
    words = [cell for cell in filled if re.search(r"[^\W\d_]", cell)]
    if not (_is_numbered(cells) and name) and not any(map(is_address, cells)):
        if words and FIGURES.match(words[0]):
            return _("Points, dates or totals.")
        signed = "___" in "".join(filled) or _is_signed(known.get("email", ""))
        if signed or (words and SIGNATURE.match(words[0].lstrip("("))):
            return _("A signature or a remark.")
        unlike = header.numbered and name and not holds_full_names([name])
        if len(filled) == 1 and (before_header or unlike or _is_sentence(filled[0])):
            return _("A heading or a remark.")
    identified = any(known.get(each) for each in ("id_number", "login_id", "canvas_id"))
    lettered = re.search(r"[^\W\d_]", name + known.get("email", ""))
    if identified or lettered or any("@" in cell for cell in cells):
        return ""
    return _("No name and no address.")


def lists_others(text: str) -> bool:
    """Whether a heading or a sheet's name says that its people are not the course's students."""
    return bool(NOT_STUDENTS.fullmatch(text))


def _labelled(first: str, text: str) -> str:
    """As in two cells, “Group:” and “A-1”."""
    return group_named(text) if group_named(f"{first} 1") == "1" else ""


def _is_remark(text: str) -> bool:
    return bool(FIGURES.match(text) or SIGNATURE.match(text))


def _is_signed(cell: str) -> bool:
    """With no space it would be an address that lacks its domain."""
    return " " in cell and bool(INITIALS.fullmatch(cell))


def _is_numbered(cells: list[str]) -> bool:
    return is_serial(next(filter(None, cells)))


def _counts_up(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(re.fullmatch(r"[0-9]{1,3}", cell) for cell in cells):
        return False
    return all(int(after) == int(before) + 1 for before, after in pairwise(cells))


def _is_sentence(text: str) -> bool:
    dated = " " in text and re.search(r": |\b20\d\d\b", text)
    return "@" not in text and (bool(dated) or len(text.split()) > NAME_WORDS)
