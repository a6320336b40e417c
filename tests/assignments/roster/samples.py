"""Model-written files shaped like real exports, each with whom it lists. All people are samples."""

import re
from datetime import date
from io import BytesIO
from typing import NamedTuple

from openpyxl import Workbook

N1, N2 = "Зразковий Перший Тестович", "Об'єктова Друга Тестівна"
N3, N4 = "Müster Échantillon", "Учёбная Третья Тестовна"
F1, F2 = "Перший Зразковий", "Друга Об'єктова"
E1, E2, E3, E4 = (f"sample{n}@example.com" for n in range(1, 5))
GUID = "0b1f6c1e-0000-4000-8000-00000000000"


class Sample(NamedTuple):
    content: bytes
    people: list[str]
    """Address, name, groups and ID number, between bars. Blanks at the end are left off."""
    skipped: int = 0


def workbook(sheets, merged=(), hidden=()):
    """A sheet is its rows, or lines of cells between bars."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            cells = row.split("|") if isinstance(row, str) else row
            sheet.append(
                [int(c) if re.fullmatch(r"[1-9]\d*", str(c)) else c or None for c in cells]
            )
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def text(*lines, encoding="utf-8"):
    return "".join(f"{line}\r\n" for line in lines).encode(encoding)


def listed(roster):
    rows = ((e.email, e.full_name, "+".join(e.groups), e.id_number) for e in roster.entries)
    return ["|".join(row).rstrip("|") for row in rows]


DEAN = "№ з/п|ПІБ|№ залікової книжки|E-mail"
ROWS = [f"1|{N1}|004217|{E1}", f"2|{N2}|004218|{E2}", f"1|{N3}|004219|{E3}", f"2|{N4}|004220|{E4}"]
FOUR = [
    *(f"{E1}|{N1}|КН-21|004217", f"{E2}|{N2}|КН-21|004218"),
    *(f"{E3}|{N3}|КН-22|004219", f"{E4}|{N4}|КН-22|004220"),
]
TITLE = ["Список студентів групи КН-21", "2026/2027 навчальний рік", ""]
MEETING = "9/1/26, 10:00:05 AM\t9/1/26, 11:20:00 AM\t1h 19m"

DEANS = {
    "a sheet for each group": Sample(
        workbook({"КН-21": [*TITLE, DEAN, *ROWS[:2]], "КН-22": [DEAN, *ROWS[2:]]}), FOUR, 2
    ),
    "group headings": Sample(
        workbook(
            {"Курс 2": ["Список 2 курсу", DEAN, "Група КН-21", *ROWS[:2], "Група КН-22", *ROWS[2:]]}
        ),
        FOUR,
        3,
    ),
    "a signature": Sample(
        workbook(
            {"КН-21": [*TITLE, DEAN, *ROWS[:2], "", "|Декан факультету ________ О. Приклад"]},
            merged=["A1:D1"],
        ),
        FOUR[:2],
        3,
    ),
    "corporate mail": Sample(
        workbook({"КН-21": [*TITLE, "№|ПІБ здобувача|Корпоративна пошта", f"1|{N1}|{E1}"]}),
        [f"{E1}|{N1}|КН-21"],
        2,
    ),
    "a title and a header for each group": Sample(
        workbook(
            {
                "Аркуш1": [
                    *(*TITLE, DEAN, *ROWS[:2], "|Всього: 2", ""),
                    *("Список студентів групи КН-22", "2026/2027 навчальний рік"),
                    *("№|E-mail|ПІБ|Залікова книжка", f"1|{E3}|{N3}|004219", f"2|{E4}|{N4}|004220"),
                ]
            }
        ),
        FOUR,
        5,
    ),
    "column numbers and totals in Russian": Sample(
        workbook(
            {
                "Лист1": [
                    "Список обучающихся группы ПМ-21",
                    "№ п/п|Ф.И.О. обучающегося|№ зач. книжки|Адрес эл. почты|Примечание",
                    *("1|2|3|4|5", f"1|{N4}|004220|{E4}|староста", "|Итого|1"),
                    *("|Зам. декана||О. Пример", ["", date(2026, 9, 1)]),
                ]
            }
        ),
        [f"{E4}|{N4}|ПМ-21|004220"],
        5,
    ),
    "a merged column of groups": Sample(
        workbook(
            {
                "Потік": [
                    "Академічна група|Прізвище та ініціали|Email",
                    *(f"КН-21|{N1}|{E1}", f"|{N2}|{E2}", f"КН-22|{N3}|{E3}", f"|{N4}|{E4}"),
                ]
            },
            merged=["A2:A3"],
        ),
        [f"{E1}|{N1}|КН-21", f"{E2}|{N2}|КН-21", f"{E3}|{N3}|КН-22", f"{E4}|{N4}"],
    ),
    "a header of two rows": Sample(
        workbook({"Sheet1": ["№|Студент||E-mail", "|Прізвище|Ім'я|", f"1|Зразковий|Перший|{E1}"]}),
        [f"{E1}|{F1}"],
    ),
    "addresses under a wider header": Sample(
        workbook({"Sheet1": ["№|ПІБ|Контакти|", "||Телефон|E-mail", f"1|{N1}|0000000001|{E1}"]}),
        [f"{E1}|{N1}"],
    ),
    "a cover, a hidden sheet and the expelled": Sample(
        workbook(
            {
                "Титул": ["Факультет зразків", "Склав|office@example.com"],
                "КН-22": [DEAN, *ROWS[2:]],
                "КН-21": [DEAN, *ROWS[:2]],
                "Відраховані": [DEAN, "1|Зразок П'ятий|004221|sample5@example.com"],
            },
            hidden=["КН-22"],
        ),
        FOUR,
        2,
    ),
    "sheets with plain names, and one person on both": Sample(
        workbook({"Денна": [DEAN, *ROWS[:2]], "Вибіркова": [DEAN, ROWS[0]]}),
        [f"{E1}|{N1}|Денна+Вибіркова|004217", f"{E2}|{N2}|Денна|004218"],
    ),
    "subgroups": Sample(
        workbook({"КН-21": [DEAN, "|1 підгрупа", ROWS[0], "|2 підгрупа", ROWS[1]]}),
        [f"{E1}|{N1}|КН-21+КН-21/1 підгрупа|004217", f"{E2}|{N2}|КН-21+КН-21/2 підгрупа|004218"],
        2,
    ),
    "bare codes for headings, in a code page": Sample(
        text(
            *("№;ФИО;Почта", ";ПМ-21;", f"1;{N1};{E1}", ";ПМ-22 (заочная форма);", f"1;{N4};{E4}"),
            encoding="cp1251",
        ),
        [f"{E1}|{N1}|ПМ-21", f"{E4}|{N4}|ПМ-22"],
        2,
    ),
    "a private address beside the university's": Sample(
        text(
            "Куратор;tutor@example.com",
            "ПІБ;Особиста пошта;Корпоративна пошта;Шифр групи",
            f"{N1};private@example.org;{E1};КН-21",
        ),
        [f"{E1}|{N1}|КН-21"],
        1,
    ),
    "headings that name no group, and initials": Sample(
        workbook(
            {
                "КН-21": [
                    *(DEAN, "|Бюджет", ROWS[0], "|За контрактом", ROWS[1]),
                    *("|Провідний фахівець||О. П. Приклад", "|(підпис)"),
                ]
            }
        ),
        FOUR[:2],
        4,
    ),
    "headers that say nothing": Sample(
        text("Хто;Зв'язок;Де", f"{N1};{E1};КН-21", f"{N2};{E2};КН-22"),
        [f"{E1}|{N1}|КН-21", f"{E2}|{N2}|КН-22"],
    ),
    "no header": Sample(text(f"1;{N1};004217;КН-21;{E1}", f"2;{N2};004218;КН-21;{E2}"), FOUR[:2]),
}

PLATFORMS = {
    "Moodle, two groups": Sample(
        text(
            '"First name","Last name","Email address",Groups',
            *(f'Перший,Зразковий,{E1},"КН-21, Підгрупа 1"', f"Друга,Об'єктова,{E2},КН-21"),
            f"Викладач,Зразок,{E3},",
            encoding="utf-8-sig",
        ),
        [f"{E1}|{F1}|КН-21+Підгрупа 1", f"{E2}|{F2}|КН-21", f"{E3}|Викладач Зразок"],
    ),
    "Moodle, quiz results": Sample(
        text(
            'Прізвище,Ім\'я,"Електронна пошта",Стан,"Оцінка/10,00"',
            *(f'Зразковий,Перший,{E1},Завершено,"{mark}"' for mark in ("8,00", "9,00")),
            '"Загальне середнє",,,,"8,50"',
        ),
        [f"{E1}|{F1}"],
        1,
    ),
    "Moodle, participants with roles": Sample(
        text(
            "First name / Last name\tEmail address\tRoles\tGroups\tLast access to course",
            f"{F1}\t{E1}\tStudent\tNo groups\tNever",
            f"Sample Teacher\t{E3}\tTeacher, Manager\tNo groups\tnow",
        ),
        [f"{E1}|{F1}"],
        1,
    ),
    "Canvas, split names": Sample(
        text(
            "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (78)",
            *("    Points Possible,,,,,,10.00", f"Müster,Échantillon,501,004219,{E3},КН-22,9"),
            f"Student,Test,999,,{'3f' * 20},КН-22,",
        ),
        [f"{E3}|Échantillon Müster|КН-22|004219"],
        2,
    ),
    "Canvas, several sections": Sample(
        text(
            "Student,ID,SIS User ID,SIS Login ID,Section,Lab (1),Current Score",
            *(",,,,,Manual Posting,", "    Points Possible,,,,,10,(read only)"),
            f'"One, Sample",1,7,{E1},Lab 1 and Lecture,,',
            f'"Two, Sample",2,8,{E2},Lecture,,',
            f'"Three, Sample",3,9,{E3},Theory and Practice,,',
            f'"Студент, Тестовий",4,,{"ab" * 20},Lecture,,',
        ),
        [
            *(f"{E1}|Sample One|Lab 1+Lecture|7", f"{E2}|Sample Two|Lecture|8"),
            f"{E3}|Sample Three|Theory and Practice|9",
        ],
        3,
    ),
    "Canvas, analytics": Sample(
        text("Student Name,Student ID,Student SIS ID,Email", f"{F1},5,004217,{E1}"),
        [f"{E1}|{F1}||004217"],
    ),
    "Classroom, dates, points and average": Sample(
        text(
            "Last Name,First Name,Email Address,Lab 1,Lab 2",
            *(",,Date,1-Sep-26,8-Sep-26", ",,Points,100,100", "Class average,,,88%,"),
            *(f"Зразковий,Перший,{E1},88,", f"Об'єктова,Друга,{E2},88,"),
        ),
        [f"{E1}|{F1}", f"{E2}|{F2}"],
        3,
    ),
    "Classroom in Russian": Sample(
        text(
            "Фамилия,Имя,Адрес электронной почты,Работа 1",
            *("Дата,,,01.09.2026", "Баллы,,,100", f"Зразковий,Перший,{E1},88"),
        ),
        [f"{E1}|{F1}"],
        2,
    ),
    "Google Forms": Sample(
        text(
            "Позначка часу,Електронна адреса,Введіть ваше ПІБ,Ваша група",
            f"01.09.2026 10:00:00,{E1},{N1},КН-21",
        ),
        [f"{E1}|{N1}|КН-21"],
    ),
    "Teams attendance": Sample(
        text(
            *("1. Summary", "Meeting title\tLecture 1", "Attended participants\t3", ""),
            "2. Participants",
            "Name\tFirst Join\tLast Leave\tIn-Meeting Duration\tEmail\tParticipant ID (UPN)\tRole",
            f"Sample Teacher\t{MEETING}\t{E3}\t{E3}\tOrganizer",
            *(f"{F1}\t{MEETING}\t{E1}\t{E1}\tAttendee", f"{F2}\t{MEETING}\t{E2}\t{E2}\tPresenter"),
            *("", "3. In-Meeting Activities", "Name\tJoin Time\tLeave Time\tDuration\tEmail\tRole"),
            *(f"{F1}\t{MEETING}\t{E1}\tAttendee", "", "4. Meeting Engagement"),
            *("Name\tEngagement Type\tTime", f"{F1}\tRaised hand\t9/1/26, 10:05:00 AM"),
            encoding="utf-16",
        ),
        [f"{E1}|{F1}", f"{E2}|{F2}"],
        8,
    ),
    "Teams in Ukrainian": Sample(
        text(
            *("1. Підсумок", "Назва наради\tЛекція 1", "", "2. Учасники"),
            "Ім'я\tПерше приєднання\tВихід\tТривалість\t"
            "Електронна пошта\tІдентифікатор учасника (UPN)",
            f"{F1}\t{MEETING}\t{E1}\t{E1}",
            encoding="utf-16",
        ),
        [f"{E1}|{F1}"],
        3,
    ),
    "Microsoft Forms": Sample(
        workbook({"Sheet1": ["ID|Start time|Completion time|Email|Name", f"1|||{E1}|{F1}"]}),
        [f"{E1}|{F1}"],
    ),
    "Entra members": Sample(
        text(
            "id,userPrincipalName,displayName,objectType,userType,mail",
            *(f"{GUID}1,{E1},{F1},user,Member,{E1}", f"{GUID}2,{E2},{F2},user,Member,"),
            f"{GUID}3,,Sample group,group,,all@example.com",
        ),
        [f"{E1}|{F1}", f"{E2}|{F2}"],
        1,
    ),
    "Entra users": Sample(
        text(
            "userPrincipalName,displayName,surname,mail,givenName,id,mailNickname,otherMails",
            f"sample1_example.com#EXT#@tenant.example.com,{F1},Зразковий,{E1},Перший,{GUID}1,s1,",
        ),
        [f"{E1}|{F1}"],
    ),
    "addresses from a mail program": Sample(text(f"{F1} <{E1}>", E2), [f"{E1}|{F1}", E2]),
}

SAMPLES = DEANS | PLATFORMS
