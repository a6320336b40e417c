"""Instructor A wants the student's place in B's course, or to keep the student out of it."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.contrib.auth.hashers import get_hasher
from django.core.exceptions import PermissionDenied
from django.db import connection

from assignments.accounts.actions import change_password, create_token
from assignments.accounts.credentials import holder_of
from assignments.accounts.models import Credential, User
from tests.assignments.invitations.people import OWN, STOLEN, STUDENT, Person, choose, shown

pytestmark = pytest.mark.slow


def by_link(a):
    a.admit(STOLEN)


def by_password(a):
    a.enrol(password=STOLEN)


def by_code(a):
    a.post("sign-up/", code=a.code(), email=STUDENT, full_name="Sample", password=STOLEN)


def by_renaming(a):
    a.admit(STOLEN, "other@example.com")
    assert a.change("other@example.com", email=STUDENT).status_code == 200


@pytest.mark.parametrize("claim", [by_link, by_renaming])
@pytest.mark.parametrize("add", [Person.enrol, Person.roster])
def test_being_first_gains_nothing_and_blocks_nobody(a, b, claim, add):
    claim(a)
    impostor = Person(STOLEN)
    add(b)
    impostor.post("join/", code=b.code())
    assert impostor.patch("me/", full_name="Defaced").status_code == 400
    assert choose(b.link(), OWN)
    assert (impostor.courses, Person(STOLEN).courses, Person(OWN).courses) == ("A", "A", "B")


@pytest.mark.parametrize("claim", [by_password, by_code])
@pytest.mark.parametrize("add", [Person.enrol, Person.roster])
def test_a_password_that_came_with_the_account_is_marked_and_a_link_puts_it_out(a, b, claim, add):
    claim(a)
    first = Person(STOLEN)
    add(b)
    assert (first.courses, b.place()["unconfirmed"]) == ("AB", True)
    assert choose(b.link(), OWN)
    assert (first.courses, Person(OWN).courses) == ("A", "B")
    b.remove()
    b.admit(OWN)
    assert Person(STOLEN).courses == "A"


def test_an_account_never_activated_stays_shut_in_the_other_course(a, b):
    b.roster()
    link = b.link()
    assert a.admit(STOLEN).courses == "A"
    assert shown(choose(link, OWN)) == "B"


@pytest.mark.parametrize("first", [False, True], ids=["B first", "A first"])
def test_an_account_in_use_keeps_its_password_session_token_and_name(a, b, first):
    if first:
        a.admit("an earlier password")
    student = b.admit(OWN)
    name = student.get("me/")["full_name"]
    for round_ in range(2):
        impostor = a.admit(STOLEN)
        for token in impostor.get("tokens/")["results"][1:]:
            impostor.api.delete(f"/api/v1/tokens/{token['id']}/")
        impostor.patch("me/", full_name="Defaced")
        impostor.patch("me/", language="ru")
        changed = impostor.post(
            "me/password/", current_password=STOLEN, password=f"{STOLEN}{round_}"
        )
        assert changed.status_code == 204
        assert impostor.courses_by_token == "A"
        assert a.change(email="mine@example.com").status_code == 400
        a.remove()
    assert student.courses == Person(OWN).courses == "B"
    assert (student.get("me/")["full_name"], student.get("me/")["language"]) == (name, "")


def test_a_kept_link_does_not_follow_the_student_into_another_course(a, b):
    a.admit(OWN)
    kept = a.link()
    b.enrol(confirm_identity=True)
    assert shown(choose(kept, STOLEN)) == "A"
    assert Person(OWN).courses == "B"


@pytest.mark.parametrize("role", ["instructor", "assistant"])
def test_making_b_staff_of_a_course_wins_no_trust(a, b, role):
    impostor = a.admit(STOLEN)
    a.enrol("b@example.com", role=role)
    b.roster()
    assert impostor.courses == "A"


def test_an_accomplice_reaches_no_further(a, b):
    student = b.admit(OWN)
    a.enrol()
    a.enrol("friend@example.com", role="instructor", password=STOLEN)
    friend = Person(STOLEN, "friend@example.com")
    friend.course = a.course
    assert shown(choose(friend.link(), STOLEN)) == "A"
    assert student.courses == "B"


def test_a_link_to_bs_own_account_lends_none_of_bs_powers(a, b):
    student = b.admit(OWN)
    as_b = a.admit(STOLEN, "b@example.com")
    a.change("b@example.com", role="instructor")
    as_b.course = a.course
    assert as_b.post("courses/", title="C").status_code == 403
    assert as_b.post("course-creators/", email=STUDENT).status_code == 403
    assert as_b.admit(STOLEN).courses == "A"
    as_b.enrol("second@example.com", password=STOLEN)
    as_b.admit(STOLEN, "third@example.com")
    assert b.enrol("second@example.com")["unconfirmed"]
    b.enrol("third@example.com")
    assert Person(STOLEN, "third@example.com").courses == "A"
    assert (student.courses, b.courses) == ("B", "B")


def test_what_an_impostor_vouched_for_ends_with_their_hold(a, b, settings, mailoutbox, client):
    a.enrol("v@example.com", role="instructor", password=STOLEN)
    as_v = Person(STOLEN, "v@example.com")
    as_v.course = a.course
    impostor = as_v.admit(STOLEN)
    kept = as_v.link()
    settings.OPTGRADE_SENDS_MAIL = True
    client.post("/password/", {"email": "v@example.com"})
    assert choose(mailoutbox[0].body.split()[-1], "the real password")
    b.enrol("v@example.com", role="instructor")
    assert not choose(kept, STOLEN)
    b.roster()
    assert impostor.courses == "A"


@pytest.mark.parametrize("way", ["code", "confirmation", "link"])
def test_a_token_made_with_a_given_password_never_reaches_another_course(a, b, way):
    a.enrol(password=STOLEN)
    impostor, student = Person(STOLEN), Person(STOLEN)
    student.post("me/password/", current_password=STOLEN, password=OWN)
    assert impostor.courses_by_token == "A"
    if way == "code":
        student.post("join/", code=b.code())
    elif way == "confirmation":
        b.enrol(confirm_identity=True)
    else:
        b.admit(OWN)
    assert (Person(OWN).courses, impostor.courses) == ("AB", "")


def test_a_join_code_gives_no_place_back_and_none_to_a_rival_holder(a, b, teach):
    first = a.admit(STOLEN)
    b.admit(OWN)
    first.post("join/", code=teach("c").code())
    b.remove()
    page = first.browser.post("/join/", {"code": b.code()}, follow=True)
    assert "Ask its instructor for your link" in page.text
    assert first.courses == "A"
    second = a.admit("another password")
    second.post("join/", code=teach("d").code())
    assert second.courses == "A"


def test_nobody_is_confirmed_while_the_account_has_rival_holders(a, b, teach):
    impostor = a.admit(STOLEN)
    teach("c").admit(OWN)
    b.roster()
    assert "several passwords" in b.change(confirm_identity=True).text
    assert b.post("course-creators/", email=STUDENT, confirm_identity=True).status_code == 400
    assert impostor.courses == "A"


def test_nothing_done_in_one_course_ends_the_other_courses_link(a, b):
    b.roster()
    link = b.link()
    impostor = a.admit(STOLEN)
    a.change(role="instructor")
    assert a.post("course-creators/", email=STUDENT).status_code == 200
    impostor.post("me/password/", current_password=STOLEN, password="another password")
    Person("another password")
    browser = choose(link, OWN)
    impostor.post("me/password/", current_password="another password", password=STOLEN)
    assert shown(browser) == "B"


def test_one_password_buys_no_more_guesses_at_another(a, b):
    b.admit(OWN)
    impostor = a.admit(STOLEN)

    def guess(password):
        return impostor.post("tokens/", email=STUDENT, password=password).status_code

    assert [guess(each) for _ in range(10) for each in ("wrong", STOLEN)][-2:] == [401, 429]
    assert not all(choose(a.link(), f"guess number {n}") for n in range(10))


def test_many_passwords_do_not_slow_a_sign_in(a, b, teach, monkeypatch):
    b.admit(OWN)
    for n in range(3):
        teach(f"c{n}").admit(f"{STOLEN} {n}")
    hasher, hashes = type(get_hasher()), []
    encode = hasher.encode
    monkeypatch.setattr(hasher, "encode", lambda *args: hashes.append(1) or encode(*args))
    assert holder_of(None, STUDENT, f"{STOLEN} 2").credential == Credential.objects.last()
    assert len(hashes) == 2


def test_a_request_that_began_before_the_link_was_used_leaves_nothing(a):
    a.admit(STOLEN)
    under_way = holder_of(None, STUDENT, STOLEN)
    assert choose(a.link(), OWN)
    with pytest.raises(PermissionDenied):
        create_token(under_way)
    with pytest.raises(PermissionDenied):
        change_password(under_way, "another password", STOLEN)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("rival", ["link", "roster"])
def test_a_race_opens_no_course_to_the_wrong_password(a, b, rival):
    a.roster()
    steps = [lambda link=a.link(): choose(link, STOLEN)]  # noqa: B008
    if rival == "link":
        b.roster()
        steps.append(lambda link=b.link(): choose(link, OWN))  # noqa: B008
    else:
        steps.append(b.roster)
    start = Barrier(2, timeout=30)

    def run(step):
        try:
            start.wait()
            step()
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, steps))
    assert Person(STOLEN).courses == "A"
    assert Person(OWN).courses == ("B" if rival == "link" else "")
    assert User.objects.filter(email=STUDENT).count() == 1
