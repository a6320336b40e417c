from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core import mail
from django.db import connection
from django.test import Client
from django.utils import timezone

from assignments.accounts.models import RateWindow
from assignments.accounts.rate_limits import TooOften, admit_upload
from assignments.accounts.tokens import issue_token
from assignments.courses.joining import rotate_code
from assignments.submissions.models import Submission

CAMPUS, HOME = "192.0.2.1", "198.51.100.1"
REFUSAL = "There have been too many tries. Try again in"


def post(url, data, address=CAMPUS, **headers):
    return Client(REMOTE_ADDR=address).post(url, data, headers=headers)


def by_api(email, password, address=CAMPUS, **headers):
    return post("/api/v1/tokens/", {"email": email, "password": password}, address, **headers)


def by_page(email, password):
    return post("/sign-in/", {"username": email, "password": password})


def bearer(user):
    return {"Authorization": f"Bearer {issue_token(user)[1]}"}


def test_wrong_passwords_stop_one_account_at_one_address(student, other_student, password):
    for _ in range(5):
        assert by_api(student.email.upper(), "wrong").status_code == 401
        assert "do not match" in by_page(student.email, "wrong").text
        by_page(student.email, "")

    refused = by_api(student.email, password)
    assert refused.status_code == 429
    assert 0 < int(refused["Retry-After"]) <= 300
    assert REFUSAL in by_page(student.email, password).text
    assert by_api(other_student.email, password).status_code == 201
    assert by_api(student.email, password, HOME).status_code == 201

    RateWindow.objects.update(ends_at=timezone.now())
    assert by_page(student.email, password).status_code == 302
    assert not RateWindow.objects.exists()


def test_right_passwords_are_not_limited(student, password):
    assert {by_api(student.email, password).status_code for _ in range(12)} == {201}


@pytest.mark.parametrize(
    ("proxies", "forwarded", "last"),
    [
        (0, "192.0.2.{}", 429),
        (1, "192.0.2.{}", 401),
        (1, "192.0.2.{}, 198.51.100.1", 429),
        (2, "192.0.2.{}, 198.51.100.1", 401),
        (1, "2001:db8::{}", 429),
        (1, "::ffff:192.0.2.{}", 401),
        (2, "nonsense-{}", 429),
    ],
)
def test_which_address_counts(db, settings, proxies, forwarded, last):
    settings.OPTGRADE_TRUSTED_PROXIES = proxies
    for number in range(11):
        response = by_api("a@example.com", "x", **{"X-Forwarded-For": forwarded.format(number)})
    assert response.status_code == last


def test_reset_mails_are_limited(settings, student):
    settings.OPTGRADE_SENDS_MAIL = True
    for email in (student.email, "nobody@example.com"):
        answers = [post("/password/", {"email": email}) for _ in range(6)]
        assert [REFUSAL in answer.text for answer in answers] == [False] * 5 + [True]
    assert len(mail.outbox) == 5
    assert post("/password/", {"email": student.email}, HOME).status_code == 302


def test_signing_up_is_limited_but_not_for_the_hall(instructor, course, password):
    rotate_code(instructor, course)
    form = {"code": "WRNG", "email": "new@example.com", "full_name": "Sample", "password": password}
    assert {post("/api/v1/sign-up/", form).status_code for _ in range(10)} == {400}
    form["code"] = course.join_code
    assert post("/api/v1/sign-up/", form).status_code == 429
    assert REFUSAL in post("/join/", form).text
    for number in range(25):
        assert post("/join/", form | {"email": f"new{number}@example.com"}).status_code == 302


def test_joining_is_limited(client, student):
    answers = [post("/api/v1/join/", {"code": "WRNG"}, **bearer(student)) for _ in range(11)]
    assert [answer.status_code for answer in answers] == [400] * 10 + [429]
    client.force_login(student)
    assert REFUSAL in client.post("/join/", {"code": "WRNG"}, REMOTE_ADDR=CAMPUS).text


def test_a_refused_upload_keeps_its_text(client, settings, student, other_student, assignment):
    def upload(user):
        form = {"assignment": assignment.pk, "source": "x = 1"}
        return post("/api/v1/submissions/", form, **bearer(user))

    settings.OPTGRADE_UPLOADS_PER_MINUTE = 2
    answers = [upload(student) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [201, 201, 429]
    assert 0 < int(answers[-1]["Retry-After"]) <= 60
    client.force_login(student)
    page = client.post(f"/assignments/{assignment.pk}/", {"source": "pasted = 2"}).text
    assert "Try again in 1 minute." in page
    assert "pasted = 2</textarea>" in page
    assert Submission.objects.count() == 2

    assert upload(other_student).status_code == 201
    settings.OPTGRADE_UPLOADS_PER_MINUTE = 0
    assert upload(student).status_code == 201


@pytest.mark.django_db(transaction=True)
def test_the_limit_holds_across_connections(settings, student):
    def admitted(_):
        try:
            admit_upload(student)
        except TooOften:
            return False
        finally:
            connection.close()
        return True

    settings.OPTGRADE_UPLOADS_PER_MINUTE = 7
    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(admitted, range(24))) == 7
