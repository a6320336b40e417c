import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

# The statuses of: no token, the author, another student, an assistant, another course's
# instructor, and the instructor, who comes last since a request may change things.
MEMBERS = (401, 200, 200, 200, 404, 200)
STAFF = (401, 403, 403, 200, 404, 200)
AUTHOR_AND_STAFF = (401, 200, 404, 200, 404, 200)
EXPECTED = {
    "get courses/{course}/": MEMBERS,
    "get courses/{course}/scores/": STAFF,
    "get enrolments/{enrolment}/": AUTHOR_AND_STAFF,
    "get assignments/{assignment}/": MEMBERS,
    "get assignments/{assignment}/statement/": MEMBERS,
    "get assignments/{assignment}/starter/": MEMBERS,
    "get assignments/{assignment}/scores/": STAFF,
    "get submissions/{submission}/": AUTHOR_AND_STAFF,
    "get submissions/{submission}/runs/": AUTHOR_AND_STAFF,
    "get submissions/{submission}/file/": AUTHOR_AND_STAFF,
    "post courses/": (401, 403, 403, 403, 201, 201),
    "post enrolments/": (401, 403, 403, 403, 400, 201),
    "post assignments/": (401, 403, 403, 403, 400, 201),
    "post submissions/": (401, 201, 201, 201, 400, 201),
    "delete enrolments/{enrolment}/": (401, 403, 404, 403, 404, 204),
}


@pytest.fixture
def people(student, other_student, assistant, outsider, instructor):
    return [None, student, other_student, assistant, outsider, instructor]


@pytest.mark.parametrize("call", EXPECTED)
def test_who_may_do_what(api, people, course, student, assignment, submission, call):
    ids = {
        "course": course.pk,
        "enrolment": student.enrolments.get().pk,
        "assignment": assignment.pk,
        "submission": submission.pk,
    }
    method, route = call.format(**ids).split()

    def status(person):
        send, url = getattr(api(person), method), f"/api/v1/{route}"
        if method != "post":
            return send(url).status_code
        form = ids | {"title": "New", "task": "newton", "email": "new@example.com"}
        form["file"] = SimpleUploadedFile("a.py", b"#")
        return send(url, form, format="multipart").status_code

    assert tuple(map(status, people)) == EXPECTED[call]


@pytest.mark.parametrize(
    ("route", "counts"),
    [
        ("courses", [1, 1, 1, 1, 1]),
        ("enrolments", [1, 1, 4, 1, 4]),
        ("assignments", [1, 1, 1, 0, 1]),
        ("submissions", [1, 0, 1, 0, 1]),
    ],
)
def test_lists_hold_only_what_is_visible(api, people, submission, route, counts):
    assert [api(who).get(f"/api/v1/{route}/").json()["count"] for who in people[1:]] == counts


@pytest.mark.parametrize("suffix", ["", "runs/"])
def test_seed_and_hidden_detail_are_for_staff(api, student, assistant, submission, finish, suffix):
    seed = str(finish(submission).current_run.seed)
    url = f"/api/v1/submissions/{submission.pk}/{suffix}"
    for viewer, shown in [(student, False), (assistant, True)]:
        text = api(viewer).get(url).text
        assert "PUBLIC-DETAIL" in text
        assert ("HIDDEN-DETAIL" in text, seed in text) == (shown, shown)
