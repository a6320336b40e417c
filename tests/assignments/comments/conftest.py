import pytest

from tests.assignments.api.conftest import api  # noqa: F401


@pytest.fixture
def say(api, submission):  # noqa: F811
    """Post a comment on the submission, or with `to` a reply, and give the answer's JSON."""

    def say(user, text="Why?", to=None, status=201, key=None, **fields):
        target = {"thread": to["thread"]} if to else {"submission": submission.pk}
        headers = {"Idempotency-Key": key} if key else {}
        body = target | {"text": text} | fields
        response = api(user).post("/api/v1/comments/", body, headers=headers)
        assert response.status_code == status, response.text
        return response.json()

    return say


@pytest.fixture
def awaiting(api, instructor, course):  # noqa: F811
    def awaiting():
        rows = api(instructor).get(f"/api/v1/courses/{course.pk}/awaiting/").json()["results"]
        return [(row["kind"], row["text"]) for row in rows]

    return awaiting
