import pytest
from allauth.socialaccount.models import SocialAccount

from assignments.accounts.models import User
from assignments.courses.models import AuditEvent
from tests.assignments.invitations.people import OWN, STOLEN, STUDENT, Person, choose

TYPO = "studnet@example.com"


def test_a_typo_is_mended_on_the_page_and_the_account_keeps_its_password(a):
    a.admit(OWN, TYPO, full_name="Smaple")
    link = a.link(TYPO)
    form = {"form": "correction", "full_name": "Sample", "email": STUDENT.upper()}
    assert a.browser.post(f"/people/{a.place(TYPO)['id']}/", form).status_code == 302
    assert Person(OWN).get("me/")["full_name"] == "Sample"
    assert not choose(link, STOLEN)
    assert [event.message for event in AuditEvent.objects.all()[:2]] == [
        f"Corrected the name of {STUDENT} to “Sample”",
        f"Corrected the address {TYPO} to {STUDENT}",
    ]


def test_an_unused_place_moves_to_the_account_that_has_the_address(a, b):
    student = b.admit(OWN, full_name="Sample")
    place = a.enrol(TYPO, groups=["1", "2"])
    link = a.link(TYPO)
    moved = a.change(TYPO, email=STUDENT).json()
    assert (moved["id"], moved["groups"], moved["locked"]) == (place["id"], ["1", "2"], True)
    assert not choose(link, STOLEN)
    assert student.courses == "B"


def test_a_place_in_use_does_not_move_to_another_account(a, b):
    b.admit(OWN)
    a.admit(STOLEN, TYPO)
    assert "already has an account" in a.change(TYPO, email=STUDENT).text
    assert Person(STOLEN).courses == ""


def test_an_account_on_another_roster_keeps_its_name_and_address(a, b):
    b.enrol(full_name="Sample")
    a.enrol()
    assert "only its owner" in a.change(full_name="Defaced").text
    assert a.change(email="mine@example.com").status_code == 200
    assert b.place()["user"]["full_name"] == "Sample"
    assert a.place("mine@example.com")["user"]["id"] != b.place()["user"]["id"]


@pytest.mark.parametrize("proof", ["mail", "provider"])
def test_proof_of_one_address_is_not_carried_to_another(a, proof):
    a.admit(STOLEN, TYPO)
    if proof == "mail":
        User.objects.filter(email=TYPO).update(address_unproven=False)
    else:
        SocialAccount.objects.create(user=User.objects.get(email=TYPO), provider="sso", uid="1")
    assert "is proven" in a.change(TYPO, email=STUDENT).text


@pytest.mark.parametrize(
    "body",
    [
        *({"email": "nobody"}, {"email": "a@example.com"}, {"full_name": "A\x07"}),
        *({"groups": ["A\nB"]}, {"groups": "A"}, {"groups": list(map(str, range(21)))}),
    ],
)
def test_a_refused_change_changes_nothing(a, body):
    before = a.enrol()
    response = a.change(**{"full_name": "Changed"} | body)
    assert (response.status_code, list(response.json())) == (400, list(body))
    assert a.place() == before
