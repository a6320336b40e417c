"""Mapping a column and skipping a row, on the page and in the API."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from tests.assignments.roster.samples import E1, E2, E3, N1, N2, workbook

HEADER = "ПІБ|Email|<Код>"
FILE = workbook(
    {
        "A-1": [HEADER, f"{N1}|{E1}|x1", "<b>Зразок</b>|nobody|x2"],
        "A-2": [HEADER, f"{N2}|{E2}|x3", f"Зразок Третій|{E3}|x1"],
    }
)


def students(course):
    found = course.enrolments.filter(role="student")
    return list(found.values_list("user__email", "group", "id_number"))


@pytest.fixture
def post(instructor, course):
    def post(content=FILE, **fields):
        client = APIClient()
        client.force_authenticate(instructor)
        data = {"file": SimpleUploadedFile("r.xlsx", content), **fields}
        return client.post(f"/api/v1/courses/{course.pk}/roster/", data)

    return post


def test_in_the_api(post, course):
    assert post().json()["non_field_errors"] == [
        "Sheet “A-1”, row 3: “nobody” is not an e-mail address."
    ]
    columns = json.dumps({"<Код>": "id_number"})
    seen = post(preview=True, skip_bad_rows=True, columns=columns).json()
    assert [(each["sheet"], each["row"]) for each in seen["skipped"]] == [("A-1", 3), ("A-2", 3)]
    assert "already belongs" in seen["skipped"][1]["reason"]
    assert [each["found_by"] for each in seen["columns"]] == ["header", "header", "choice"]
    assert students(course) == []
    assert post(skip=["A-1!3", "A-2!"], columns='{"C": "id_number"}').json()["saved"]
    assert students(course) == [(E1, "A-1", "x1")]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"columns": '{"Z": "email"}'}, "no column “Z”"),
        ({"columns": '{"\\u0000\\ud800": "email"}'}, "no column"),
        ({"columns": '{"A": ["email"]}'}, "one of these meanings"),
        ({"columns": "[1]"}, "one of these meanings"),
        ({"columns": '{"A": "group", "C": "group"}'}, "one meaning"),
        ({"columns": '{"B": "ignore"}'}, "No column of e-mail"),
        ({"skip": ["3"]}, "no row “3”"),
        ({"skip": ["A-1!", "A-2!"]}, "no students"),
        ({"content": b"Email\nnobody", "skip_bad_rows": True}, "is not an e-mail address"),
    ],
)
def test_a_wrong_choice_is_named(post, fields, cause):
    response = post(**fields)
    assert response.status_code == 400
    assert cause in str(response.json())


def test_on_the_page(client, instructor, course):
    client.force_login(instructor)
    url = f"/courses/{course.pk}/roster/"

    def again(page, **fields):
        carried = {name: page.context[name] for name in ("source", "previewed")}
        return client.post(url, carried | fields)

    page = client.post(url, {"file": SimpleUploadedFile("r.xlsx", FILE)})
    assert 'name="skip" value="A-1!3"' in page.text
    assert 'value="id_number:&lt;Код&gt;"' in page.text
    assert "<b>" not in page.text
    assert 'name="import"' not in page.text
    assert again(page, **{"import": ""}).status_code == 200

    choices = {"skip": ["A-1!3", "A-2!3"], "column": ["", "id_number:<Код>"], "import": ""}
    page = again(page, **choices)
    assert students(course) == [], "choices that were never previewed"
    assert page.text.count(" checked") == 2
    assert again(page, **choices).status_code == 302
    assert students(course) == [(E1, "A-1", "x1"), (E2, "A-2", "x3")]
    assert "expired" in client.post(url, {"source": "stale"}).text
