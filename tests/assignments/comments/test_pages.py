import html
import re

import pytest

from assignments.comments.actions import start_thread
from assignments.comments.models import Comment
from assignments.uploads.actions import submit

MARKUP = "</textarea><script>alert(1)</script>\nsecond line"


@pytest.fixture
def graded(student, assignment, finish):
    return finish(submit(student, assignment, "метод.py", b"x = 1\ny = '<i>'\nz = 3\n"))


def test_a_line_s_link_leads_to_a_comment_at_that_line(client, assistant, student, graded):
    client.force_login(assistant)
    report = f"/submissions/{graded.pk}/"
    link = html.unescape(re.findall(r'"line-link" href="([^"]+)"', client.get(report).text)[1])
    form = client.get(link).context["comment_form"]
    sent = {name: form[name].value() for name in ("key", "part", "line")} | {"text": MARKUP}
    for _ in range(2):
        answer = client.post(link, sent)
    thread = Comment.objects.get().thread
    assert (thread.file, thread.line, answer.url) == ("метод.py", 2, f"{report}#note-{thread.pk}")

    client.force_login(student)
    page = client.get(report).text
    places = [page.index(part) for part in ('number="2"', html.escape(MARKUP), 'number="3"')]
    assert places == sorted(places)


def test_text_stays_text_on_every_page(client, student, assistant, course, graded):
    student.full_name = "<script>name"
    student.save()
    comment = start_thread(student, graded, MARKUP, line=2, asks_for_remark=True)
    client.force_login(student)
    client.post(f"/comments/{comment.pk}/", {"text": MARKUP + "!"})
    client.force_login(assistant)
    for url in (
        f"/submissions/{graded.pk}/",
        f"/submissions/{graded.pk}/comments/",
        f"/threads/{comment.thread_id}/",
        f"/comments/{comment.pk}/",
        f"/courses/{course.pk}/awaiting/",
        "/notices/",
    ):
        page = client.get(url).text
        assert "&lt;script&gt;" in page, url
        assert not re.search("<script>|<i>", page), url


def test_a_refusal_keeps_what_was_typed(settings, client, student, graded):
    settings.OPTGRADE_COMMENTS_PER_MINUTE = 1
    client.force_login(student)
    comment = start_thread(student, graded, "First", asks_for_remark=True)
    new = f"/submissions/{graded.pk}/comments/"
    for url, fields, cause in [
        (new, {"part": ":метод.py", "line": 9}, "from 1 to 3"),
        (new, {"part": "9" * 30 + ":\0", "line": "NaN"}, "whole number"),
        (new, {"action": "remark"}, "already open"),
        (f"/threads/{comment.thread_id}/", {}, "very quickly"),
        (f"/comments/{comment.pk}/", {}, "very quickly"),
    ]:
        page = client.post(url, fields | {"text": MARKUP}).text
        assert cause in page
        assert html.escape(MARKUP) in page
    assert Comment.objects.get().text == "First"


def test_a_re_mark_from_the_request_to_its_end(client, student, instructor, course, graded):
    report, tab = f"/submissions/{graded.pk}/", f"/courses/{course.pk}/awaiting/"
    client.force_login(student)
    link = client.post(f"{report}comments/", {"action": "remark", "text": "It converges"}).url
    thread = f"/threads/{Comment.objects.get().thread_id}/"
    assert "Ask for a re-mark" not in client.get(report).text
    assert client.post(thread, {"action": "close"}).status_code == 403

    client.force_login(instructor)
    page = client.get(tab).text
    assert 'Awaiting <span class="badge count">1<' in page
    assert f'href="{link}"' in page
    page = client.get(report).text
    assert f"/assignments/{graded.assignment_id}/students/{student.pk}/#override" in page
    assert client.post(thread, {"action": "close", "text": "So it does"}).url == link
    assert "Nothing awaits" in client.get(tab).text

    client.force_login(student)
    page = client.get(report).text
    assert all(words in page for words in ("Request closed", "So it does", "Ask for a re-mark"))


def test_a_withdrawn_comment_leaves_the_listing(client, assistant, graded):
    comment = start_thread(assistant, graded, "Wrong student", line=1)
    client.force_login(assistant)
    page = client.post(f"/comments/{comment.pk}/", {"action": "withdraw"}, follow=True).text
    assert not re.search("Wrong student|line-thread", page)
    assert "Wrong student" in client.get(f"/comments/{comment.pk}/").text
