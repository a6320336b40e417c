"""Groups, as cells, headings, titles and sheets name them."""

import re

# Such as КН-21, ІПЗ-21-1м, 6.04.122, ПМ21 or 1КН-22б.
CODE = re.compile(
    r"\d{0,3}-?[^\W\d_]{1,8}(?:-[^\W\d_]{1,3})?(?P<joint> ?[-–—_] ?| ?)\d{1,4}"
    r"(?:[-–./]\w{1,6}){0,3}[^\W\d_]{0,3}(?: ?\(\w{1,4}\))?"
)
GROUP_WORD = r"(?:груп+[аиыі]|гр\.|group|section)"
NAMED = re.compile(
    rf"(?<!\w){GROUP_WORD}(?![^\W\d_])[\s:№#]*[«\"“]?(?P<name>[^\s,;:«»\"“”()]+(?: \d+\b)?)",
    re.IGNORECASE,
)
NAMED_AFTER = re.compile(rf"(?P<name>\S*\d\S*) {GROUP_WORD}", re.IGNORECASE)
SUBGROUP = re.compile(r"(\S+ )?(підгрупа|подгруппа|subgroup)( ?№? ?\w{1,3})?:?", re.IGNORECASE)
NO_GROUP = re.compile(
    r"(sheet|лист|аркуш|table|таблиц|page|сторінка|страница|course|курс|list|спис|students|"
    r"студент|здобувач|all\b|усі\b|всі\b|все\b|roster|participants|учасники|участники|grades|"
    r"scores|оцінки|оценки|data|дані|данные|form|відповіді|ответы|export|copy|копія|копия).*",
    re.IGNORECASE,
)
NONE = re.compile(r"[-–—]|no groups?|немає груп\w*|без груп\w*|нет групп\w*", re.IGNORECASE)


def is_group_code(text: str) -> bool:
    """Capitals or a hyphen set a code apart from “Lab 1” or “Sheet2”."""
    found = CODE.fullmatch(text)
    if not found or NO_GROUP.fullmatch(text):
        return False
    return bool(found["joint"].strip()) or sum(map(str.isupper, text)) > 1


def is_subgroup(text: str) -> bool:
    return bool(SUBGROUP.fullmatch(text))


def group_named(text: str) -> str:
    """The group of a heading such as “Список студентів групи КН-21”, or nothing."""
    text = text[:300]
    if is_group_code(bare := re.sub(r" *(\([^()]{5,}\)|:)$", "", text)):
        return bare
    if found := NAMED.search(text):
        name = found["name"].rstrip(".")
        name = name if is_group_code(name) else name.partition(" ")[0]
        whole = found.start() == 0 and found.end() >= len(text) - 1
        if re.search(r"\d", name) or name.isupper() or (whole and name.istitle()):
            return name
    found = NAMED_AFTER.fullmatch(text)
    return found["name"] if found else ""


def group_of_sheet(name: str, *, among_others: bool) -> str:
    """Any name will do where the people are shared out among sheets, unless it is a stock one."""
    return group_named(name) or (name if among_others and not NO_GROUP.fullmatch(name) else "")


def split_groups(cell: str, *, canvas: bool, known: set[str]) -> list[str]:
    """`known` are the column's cells. A Canvas section's own name may have a comma or an “and”."""
    parts = re.split(r",? and |[,;]" if canvas else "[,;]", cell)
    names = [name for part in parts if (name := part.strip()) and not NONE.fullmatch(name)]
    if canvas and not any(name in known for name in names):
        numbered = all(is_group_code(name) or group_named(name) for name in names)
        return names if numbered else [cell]
    return names
