import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from worker.intake import MAX_UPLOAD_BYTES

BAD_VALUES = ["a\0b", "\ud800", None, [], {"a": 1}, True]
BAD_IDS = [10**30, -1, 1.5, "one"]


@pytest.mark.parametrize("route", ["tokens", "courses", "enrolments", "assignments"])
def test_bad_field_is_named(api, instructor, course, password, route):
    good = {
        "tokens": {"email": instructor.email, "password": password, "name": "laptop"},
        "courses": {"title": "New"},
        "enrolments": {
            "course": course.pk,
            "email": "new@example.com",
            "role": "student",
            "full_name": "Sample student",
            "password": password,
        },
        "assignments": {"course": course.pk, "task": "newton", "title": "New"},
    }[route]
    client = api(instructor)

    def post(body):
        return client.post(f"/api/v1/{route}/", json.dumps(body), content_type="application/json")

    for field in good:
        too_long = [] if field == "password" else ["x" * 300 + "@example.com"]
        for value in BAD_VALUES + too_long + (BAD_IDS if field == "course" else []):
            response = post(good | {field: value})
            assert (response.status_code, list(response.json())) == (400, [field]), value
    assert post(good).status_code == 201


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (b"{", "application/json"),
        (b"[]", "application/json"),
        (b"null", "application/json"),
        (b"\xff", "application/json"),
        (b'{"title": NaN}', "application/json"),
        pytest.param(b"[" * 100_000, "application/json", id="deep"),
        (b'{"title": "x"}', "application/json; charset=hex"),
        pytest.param(b"a=1&" * 2000, "application/x-www-form-urlencoded", id="many-fields"),
        (b"title=x", "multipart/form-data"),
    ],
)
def test_bad_body(api, instructor, body, content_type):
    response = api(instructor).generic("POST", "/api/v1/courses/", body, content_type)
    assert response.status_code == 400
    assert response.json()


@pytest.mark.parametrize(
    ("route", "status"),
    [
        ("submissions/?assignment=%00", 400),
        (f"submissions/?course={10**30}", 400),
        ("assignments/?task=%00", 400),
        ("courses/?page=%00", 404),
        (f"courses/?page={10**30}", 404),
        ("courses/%00/", 404),
        (f"courses/{10**30}/", 404),
        ("tasks/%00/", 404),
        ("courses", 404),
        ("schema/?lang=%00", 200),
        ("schema/?version=%00", 200),
    ],
)
def test_bad_address(api, instructor, route, status):
    response = api(instructor).get(f"/api/v1/{route}")
    assert response.status_code == status
    assert response.json()


@pytest.mark.parametrize(("size", "cause"), [(0, "empty"), (MAX_UPLOAD_BYTES + 1, "limit")])
def test_bad_upload(api, student, assignment, size, cause):
    form = {"assignment": assignment.pk, "file": SimpleUploadedFile("a.py", b"#" * size)}
    response = api(student).post("/api/v1/submissions/", form, format="multipart")
    assert response.status_code == 400
    assert cause in response.json()["file"][0]
