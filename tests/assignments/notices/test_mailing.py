"""Against an SMTP server of the test's own."""

import email
import email.policy
import queue
import socketserver
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F
from django.utils import translation

from assignments.accounts.actions import edit_profile
from assignments.comments.actions import start_thread
from assignments.courses.actions import unenrol
from assignments.grading.housekeeping import Housekeeping
from assignments.notices import mailing
from assignments.notices.actions import mark_read, notify
from assignments.notices.mailing import send_owed
from assignments.notices.models import Notice
from tests.assignments.api.conftest import api  # noqa: F401


class Session(socketserver.StreamRequestHandler):
    def handle(self):
        self.server.visits += 1
        if self.server.down:
            return
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                data = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.letters.put(email.message_from_bytes(data, policy=email.policy.default))
            refused = self.server.unknown in line
            self.wfile.write(b"550 no such mailbox\r\n" if refused else b"250 ok\r\n")


@pytest.fixture
def smtp(settings):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Session) as server:
        server.letters, server.visits, server.down, server.unknown = queue.Queue(), 0, False, b"\0"
        settings.OPTGRADE_SENDS_MAIL = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def tell(smtp, course):
    def tell(*people, words="News of %(title)s"):
        notify([each.pk for each in people], course, "course.news", words, "/")

    return tell


def pass_time(**span):
    ago = timedelta(**span)
    Notice.objects.update(mail_due_at=F("mail_due_at") - ago, created_at=F("created_at") - ago)


def test_a_letter_goes_once_after_the_request(smtp, assistant, student, submission):
    edit_profile(student, language="uk")
    thread = start_thread(assistant, submission, "PRIVATE").thread
    assert smtp.visits == 0
    assert (send_owed(), send_owed(), smtp.visits) == (1, 0, 1)
    letter = smtp.letters.get_nowait()
    assert (letter["To"], "Золотий переріз" in letter["Subject"]) == (student.email, True)
    assert f"http://localhost{thread.link}" in letter.get_content()
    assert "PRIVATE" not in letter.get_content()


def test_one_who_chose_no_language_gets_the_sender_s(smtp, assistant, submission):
    with translation.override("uk"):
        start_thread(assistant, submission, "Why?")
    send_owed()
    assert "Золотий переріз" in smtp.letters.get_nowait()["Subject"]


def test_no_header_is_injected(smtp, tell, student):
    tell(student, words="News\r\nBcc: other@example.com\u2028X-More: 1\n\nBody")
    send_owed()
    letter = smtp.letters.get_nowait()
    assert letter["Subject"] == "News Bcc: other@example.com X-More: 1 Body"
    assert letter["Bcc"] is letter["X-More"] is None


def test_mail_outlasts_a_server_that_is_down(smtp, tell, student):
    smtp.down = True
    tell(student)
    assert (send_owed(), send_owed(), smtp.visits) == (0, 0, 1)
    smtp.down = False
    pass_time(minutes=1)
    assert (send_owed(), send_owed(), smtp.letters.qsize()) == (1, 0, 1)


def test_a_refused_address_holds_up_nobody_and_is_given_up(smtp, tell, student, other_student):
    smtp.unknown = student.email.encode()
    tell(student), tell(other_student)
    assert send_owed() == 1
    pass_time(days=4)
    assert (send_owed(), smtp.visits) == (0, 1)
    assert not Notice.objects.filter(mail_due_at__isnull=False).exists()


def test_a_dead_sender_s_letter_is_taken_over(smtp, tell, student, monkeypatch):
    tell(student)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(mailing, "_deliver", lambda *_: sys.exit())
        send_owed()
    assert send_owed() == 0
    pass_time(minutes=11)
    assert send_owed() == 1


def test_who_gets_no_letter(api, client, smtp, tell, join, instructor):  # noqa: F811
    left, read, by_page, by_api, wanting = people = [join(name) for name in "abcde"]
    assert api(by_api).patch("/api/v1/me/", {"mail_notices": False}).json()["mail_notices"] is False
    tell(*people)
    unenrol(instructor, left.enrolments.get())
    mark_read(read)
    for user, form in ((by_page, "mail"), (wanting, "profile")):
        client.force_login(user)
        client.post("/account/", {"form": form})
    assert send_owed() == 1
    assert smtp.letters.get_nowait()["To"] == wanting.email


def test_a_site_with_no_mail_owes_none(course, student):
    notify([student.pk], course, "course.news", "News", "/")
    assert student.notices.get().mail_due_at is None


def test_a_run_of_comments_makes_one_letter(smtp, assistant, student, submission):
    def letters_for(*texts):
        for text in texts:
            start_thread(assistant, submission, text)
        return send_owed()

    assert (letters_for("1", "2"), letters_for("3")) == (1, 0)
    pass_time(minutes=16)
    assert letters_for("4") == 1
    mark_read(student)
    assert (letters_for("5"), student.notices.count()) == (1, 5)


@pytest.mark.django_db(transaction=True)
def test_simultaneous_senders_share_the_letters(smtp, tell, student):
    for number in range(20):
        tell(student, words=f"News {number}")
    start = threading.Barrier(4, timeout=30)

    def send(_):
        try:
            start.wait()
            return send_owed()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(send, range(4))) == smtp.letters.qsize() == 20
    assert len({letter["Message-ID"] for letter in smtp.letters.queue}) == 20


@pytest.mark.django_db(transaction=True)
def test_a_worker_s_housekeeping_sends_them(smtp, tell, student, monkeypatch):
    monkeypatch.setattr(mailing, "ROUND_SECONDS", 0.01)
    monkeypatch.setattr(Housekeeping, "_repeat", lambda *_: None)
    tell(student)
    housekeeping = Housekeeping("node", 1, choose=None)
    housekeeping.start()
    [sender] = [each for each in threading.enumerate() if each.name == "mail"]
    try:
        assert smtp.letters.get(timeout=30)["To"] == student.email
    finally:
        housekeeping.stop()
        sender.join()
