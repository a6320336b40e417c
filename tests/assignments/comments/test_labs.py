"""Threads on an upload to a lab as a whole."""

# ruff: noqa: F811

import pytest
from django.core.exceptions import ValidationError

from assignments.comments.actions import close_thread, start_thread
from tests.assignments.labs.conftest import lab, parts, send, unvetted  # noqa: F401
from tests.assignments.labs.samples import RIGHT


@pytest.fixture
def upload(send):
    return send(source="x = 1", typed=RIGHT[1])


def test_a_thread_is_its_credited_students(
    api, course, upload, join, student, other_student, assistant
):
    def post(user, status=201, **body):
        response = api(user).post("/api/v1/comments/", {"text": "Why?", **body})
        assert response.status_code == status, response.text
        return response.json()

    upload.credits.create(person=(mate := join("mate")), assignment=upload.assignment)
    first = post(assistant, lab_upload=upload.pk)
    assert (first["assignment"], first["submission"]) == (upload.assignment_id, None)
    link = f"/lab-uploads/{upload.pk}/#thread-{first['thread']}"
    assert student.notices.get().link == mate.notices.get().link == link
    post(mate, thread=first["thread"])
    assert f"Commented on upload {upload.pk}" in course.events.first().message
    queue = api(assistant).get(f"/api/v1/courses/{course.pk}/awaiting/").json()["results"]
    assert [each["kind"] for each in queue] == ["mark", "mark", "comment"]
    assert (queue[-1]["lab_upload"], queue[-1]["link"]) == (upload.pk, link)

    listed = f"/api/v1/comments/?lab_upload={upload.pk}"
    assert [api(each).get(listed).json()["count"] for each in (student, other_student)] == [2, 0]
    assert set(post(other_student, 400, lab_upload=upload.pk)) == {"lab_upload"}
    assert set(post(other_student, 400, thread=first["thread"])) == {"thread"}
    assert set(post(student, 400, lab_upload=upload.pk, line=1)) == {"line"}
    code = upload.submissions.first().pk
    assert set(post(student, 400, lab_upload=upload.pk, submission=code)) == {"submission"}


def test_one_open_request_covers_the_whole_lab(
    upload, send, join, student, other_student, assistant
):
    upload.credits.create(person=(mate := join("mate")), assignment=upload.assignment)
    works = [upload, *upload.submissions.all(), send(typed={"x_1": "5"})]
    for opened in works[:2]:
        request = start_thread(mate, opened, "Look again", asks_for_remark=True)
        for work in works:
            with pytest.raises(ValidationError, match="already open"):
                start_thread(student, work, "And here", asks_for_remark=True)
        close_thread(assistant, request.thread)
    start_thread(student, upload, "Ours", asks_for_remark=True)
    start_thread(other_student, send(by=other_student, pdf=b"a"), "Mine", asks_for_remark=True)


def test_the_report_shows_its_threads_and_links_to_those_on_its_code(
    client, upload, student, instructor
):
    on_code = start_thread(instructor, upload.submissions.first(), "<i>Line</i>", line=1)
    client.force_login(student)
    asked = {"text": "<b>Please</b>", "action": "remark"}
    page = client.post(f"/lab-uploads/{upload.pk}/comments/", asked, follow=True).text
    assert all(each in page for each in (on_code.thread.link, "&lt;i&gt;Line", "&lt;b&gt;Please"))
    assert "Open the request" in page
    request = upload.threads.get()
    for address in (f"/comments/{request.comments.get().pk}/", f"/threads/{request.pk}/"):
        assert upload.get_absolute_url() in client.get(address).text

    client.force_login(instructor)
    assert f"/marking/?state=any&amp;student={student.pk}" in client.get(request.link).text
    closed = client.post(f"/threads/{request.pk}/", {"action": "close"}, follow=True)
    assert "Request closed" in closed.text
