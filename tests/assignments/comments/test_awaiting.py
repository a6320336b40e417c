from django.db import connection
from django.test.utils import CaptureQueriesContext

from assignments.comments.actions import reply, start_thread
from assignments.publishing.actions import publish_task
from assignments.uploads.actions import submit


def close(client, comment, **body):
    response = client.post(f"/api/v1/threads/{comment['thread']}/close/", body)
    assert response.status_code == 200, response.text
    return response.json()


def test_a_comment_waits_until_it_is_answered(api, say, awaiting, student, assistant):
    praise = say(assistant, "Neat")
    question = say(student, "Why 80?")
    say(student, "Anyone?", to=question)
    say(student, "Thanks", to=praise)
    assert awaiting() == [("comment", "Why 80?"), ("comment", "Thanks")]
    answer = say(assistant, "It stops early", to=question)
    assert not close(api(assistant), praise)["awaits_staff"]
    assert awaiting() == []

    api(assistant).delete(f"/api/v1/comments/{answer['id']}/")
    say(student, "One more thing", to=praise)
    assert awaiting() == [("comment", "Why 80?"), ("comment", "One more thing")]
    api(student).delete(f"/api/v1/comments/{question['id']}/")
    assert awaiting() == [("comment", "Anyone?"), ("comment", "One more thing")]


def test_a_request_waits_until_it_is_closed(api, say, awaiting, student, assistant, assignment):
    say(assistant, asks_for_remark=True, status=403)
    request = say(student, "It converges", asks_for_remark=True)
    other = {"submission": submit(student, assignment, "b.py", b"y = 1\n").pk}
    refusal = say(student, "And this", asks_for_remark=True, status=400, **other)
    assert "already open" in refusal["non_field_errors"][0]
    say(assistant, "In which case?", to=request)
    assert awaiting() == [("remark", "It converges")]

    for _ in range(2):
        closed = close(api(assistant), request, text="The mark stands")
    assert (closed["remark"], closed["closed_by"]["name"]) == ("closed", "Sample assistant")
    assert (len(closed["comments"]), awaiting()) == (3, [])
    assert student.notices.first().kind == "comments.close_remark"

    say(student, "I see", to=request)
    assert awaiting() == [("comment", "I see")]
    assert close(api(assistant), request)["closed_at"] == closed["closed_at"]
    second = say(student, "And this", asks_for_remark=True, **other)
    api(student).delete(f"/api/v1/comments/{second['id']}/")
    assert awaiting() == []
    assert api(student).get(f"/api/v1/threads/{second['thread']}/").json()["remark"] == "withdrawn"


def test_all_staff_hear_of_a_thread_until_one_takes_it_up(say, student, assistant, instructor):
    def told():
        return [person.notices.count() for person in (student, assistant, instructor)]

    question = say(student)
    assert told() == [0, 1, 1]
    say(assistant, "Because", to=question)
    assert told() == [1, 1, 1]
    say(student, "Thanks", to=question)
    assert told() == [1, 2, 1]


def test_more_talk_costs_no_more_queries(
    api, client, join, instructor, student, course, submission, finish
):
    finish(submission)
    client.force_login(instructor)
    by_token = api(instructor)
    pages = [f"/courses/{course.pk}/awaiting/", f"/submissions/{submission.pk}/", "/notices/"]
    lists = [f"courses/{course.pk}/awaiting/", "comments/", "threads/", "notices/"]

    def grow(slug):
        assignment, newcomer = publish_task(instructor, course, slug), join(slug)
        start_thread(newcomer, submit(newcomer, assignment, "a.py", b"1"), "?", line=1)
        thread = start_thread(student, submission, slug, line=1).thread
        reply(join(f"{slug} helper", "assistant"), thread, "Yes")

    def queries(reader, url):
        with CaptureQueriesContext(connection) as made:
            assert reader.get(url).status_code == 200
        return len(made)

    def counts():
        return [queries(client, url) for url in pages] + [
            queries(by_token, f"/api/v1/{url}") for url in lists
        ]

    grow("newton")
    before = counts()
    grow("dichotomy"), grow("fibonacci")
    assert counts() == before
