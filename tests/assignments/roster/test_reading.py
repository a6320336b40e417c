from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.exceptions import ValidationError
from openpyxl import Workbook

from assignments.roster.reading import read_roster

CLEAN = [
    ("s1@example.com", "Зразок Перший", "КН-1", "007"),
    ("s2@example.com", "Зразок Їжак", "КН-2", "12"),
]
BODY = "".join(",".join(row) + "\n" for row in CLEAN)
TEXT = "Email,Full name,Group,ID number\n" + BODY


def people(content, **options):
    entries = read_roster(content, **options).entries
    return [(each.email, each.full_name, each.group, each.id_number) for each in entries]


def problems(content):
    with pytest.raises(ValidationError) as caught:
        read_roster(content)
    return caught.value.messages


def saved(book):
    content = BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        "sep=,\r\n" + TEXT.replace("\n", "\r\n"),
        "Список групи; весна\n\n" + TEXT.replace("\n", "\n,,,\n\n"),
        "Адрес электронной почты,Ф.И.О.,Группа,Индивидуальный номер\n" + BODY,
        "Електронна пошта,ПІБ,Група,Номер залікової книжки\n" + BODY,
        TEXT + " S1@Example.COM ,,,\n" + BODY,
        'Ім’я,Прізвище,"ID number","Email address",Groups\n'
        "Зразок,Перший,007,s1@example.com,КН-1\nЗразок,Їжак,12.0,S2@example.com,КН-2",
    ],
    ids=["plain", "sep", "title", "russian", "ukrainian", "repeats", "moodle"],
)
def test_files_as_people_save_them(text, encoding, delimiter):
    assert people(text.replace(",", delimiter).encode(encoding)) == CLEAN


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Exémple Müller", "cp1252"), ("Образец Один", "koi8_u"), ("Образец Один", "cp866")],
)
def test_another_code_page_is_asked_for(name, encoding):
    content = f"Email,Name\ns1@example.com,{name}".encode(encoding)
    assert "Choose its encoding" in problems(content)[0]
    assert people(content, encoding=encoding)[0][1] == name


def test_workbook_with_a_cover_sheet_and_numbers_for_ids():
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["Title"], [], ["Email", "ПІБ", "Group", "ID"], *CLEAN):
        sheet.append(row)
    sheet["D4"], sheet["D5"] = 7, 12.0
    sheet["D4"].number_format = "000"
    assert people(saved(book)) == CLEAN
    sheet["C4"], sheet["D5"] = date(2030, 1, 2), 12345678901234567890
    first, second = problems(saved(book))
    assert first.startswith("Row 4: The spreadsheet turned a cell into the date")
    assert second.startswith("Row 5: The spreadsheet rounded the ID")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n", "empty"),
        (b"Name\nSample", "No column of e-mail"),
        (b"Email\n", "no students"),
        (b"Email,E-mail\n", "means the same"),
        (b"Email,Name\n\nnobody,Sample", "Row 3: “nobody” is not"),
        (b"Email,Name\n,Sample", "Row 2: The e-mail address is missing"),
        (b"Email,Name\na@example.com,One, Sample", "more cells than headers"),
        (b'Email,Name\na@example.com,"A\nb@example.com,B', "Row 2 has an unclosed"),
        (b"Email,Name\na@example.com,A\nA@example.com,B", "Row 3: a@example.com is also in row 2"),
        (b"Email,Name\na@example.com,A\x07", "U+0007"),
        (b"Email,Name\na@example.com," + b"x" * 201, "too long"),
        (b"Email\n" + b"a\n" * 10_001, "more than 10000 rows"),
        (b"x" * (5 * 2**20 + 1), "larger than 5 MB"),
        (b"Email,Name\na@example.com,A\x00", "Row 2: The character U+0000"),
        ("Email,ПІБ\na@example.com,Зразок".encode() + b"\xff", "Row 2 is not valid UTF-8"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old XLS"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, cause):
    assert cause in problems(content)[0]


def test_unpacked_size_is_bounded():
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 31 * 2**20)
    assert "unpacks to more than 30 MB" in problems(content.getvalue())[0]


def test_problems_are_bounded():
    messages = problems(b"Email\n" + b"nobody\n" * 70)
    assert len(messages) == 51
    assert messages[-1] == "There are 20 more problems."
