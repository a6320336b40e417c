"""What a launch opens, and joining it to an account that was there before."""

from functools import partial

import pytest
from django.core.exceptions import ValidationError
from django.test import Client
from rest_framework.test import APIClient

from assignments.accounts.actions import hand_over
from assignments.accounts.models import User
from assignments.courses.actions import create_course, enrol
from assignments.courses.joining import rotate_code
from assignments.courses.models import Course
from assignments.invitations.actions import copy_link, not_activated
from assignments.invitations.corrections import correct_person
from assignments.invitations.opening import use_link
from assignments.lti.people import joining
from assignments.lti.platforms.actions import edit_platform
from tests.assignments.lti.visits import Visit, member, opens, said
from tests.lms import ASSISTANT, INSTRUCTOR

KNOWN = "a password that was given out"


def by_link(giver, enrolment):
    """The account as the giver of its link could open it."""
    key = copy_link(giver, enrolment, str).link.strip("/").partition("-")[2]
    return use_link(enrolment.user, key, KNOWN)


def with_password(email, password):
    browser = Client()
    browser.post("/sign-in/", {"username": email, "password": password})
    return partial(opens, browser)


def token_of(visit):
    page = visit.browser.post("/account/", {"form": "token", "name": "Laptop"})
    return APIClient(headers={"Authorization": f"Bearer {page.context['secret']}"})


@pytest.fixture
def elsewhere(outsider):
    return Course.objects.get(enrolments__user=outsider)


def test_a_launch_has_none_of_the_accounts_other_rights(lms, context, instructor, course):
    private = create_course(instructor, "Not on the platform")
    rotate_code(instructor, private)
    visit = Visit(lms, "teacher", [INSTRUCTOR]).launch()
    assert visit.user == instructor and visit.opens(course) and not visit.opens(private)
    api = token_of(visit)
    assert [each["id"] for each in api.get("/api/v1/courses/").json()["results"]] == [course.pk]
    assert api.get("/api/v1/lti-platforms/").status_code == 403
    assert visit.browser.get("/platforms/").status_code == 403
    assert api.post("/api/v1/courses/", {"title": "New"}).status_code == 403
    assert api.post("/api/v1/me/password/", {"password": KNOWN}).status_code == 400
    assert api.patch("/api/v1/me/", {"full_name": "Another"}).status_code == 400
    assert api.post("/api/v1/join/", {"code": private.join_code}).status_code == 400


def test_a_student_gets_a_token_which_ends_with_the_platform(
    lms, instructor, platform, assignment, context
):
    visit = Visit(lms, "ann").launch()
    api, upload = token_of(visit), {"assignment": assignment.pk, "source": "x = 1"}
    assert api.post("/api/v1/submissions/", upload).status_code == 201
    edit_platform(instructor, platform, enabled=False)
    assert api.get("/api/v1/me/").status_code == 401 and not visit.opens(assignment.course)
    login = {"iss": lms.url, "login_hint": "1"}
    assert "switched off" in said(Client().get("/lti/login/", login))


def test_a_sign_in_joins_the_account(lms, context, course, student, password):
    visit = Visit(lms, "ann", claims={"email": student.email}).launch()
    assert not visit.is_in
    visit.sign_in(student.email, password).choose("join")
    assert Visit(lms, "ann").launch().user == student
    assert course.enrolments.count() == 2 and with_password(student.email, password)(course)


def test_with_no_address_a_newcomer_is_asked_and_the_rosters_account_goes(
    lms, context, course, student, password, tend
):
    lms.members = [member("ann"), member("bob")]
    tend("roster")
    Visit(lms, "ann").launch().sign_in(student.email, password).choose("join")
    assert Visit(lms, "ann").launch().user == student
    assert Visit(lms, "bob").launch().is_in and course.enrolments.count() == 3


def test_a_session_that_was_left_open_does_not_count(lms, context, student):
    browser = Client()
    browser.force_login(student)
    session = browser.session
    session["signed_in_at"] -= 3600
    session.save()
    Visit(lms, "bob", claims={"email": student.email}, browser=browser).launch().choose("join")
    assert student.enrolments.get().platform_credential is None


def test_joining_takes_no_staffs_place_and_no_other_persons(
    lms, context, assistant, student, password
):
    def join(subject, user):
        visit = Visit(lms, subject, claims={"email": user.email}).launch()
        return said(visit.sign_in(user.email, password).choose("join").page)

    assert "higher role" in join("ann", assistant)
    join("ann", student)
    assert "joined to somebody else" in join("bob", student)


def test_another_instructors_link_joins_nothing_here(lms, context, student, outsider, elsewhere):
    by_link(outsider, enrol(outsider, elsewhere, student.email))
    visit = Visit(lms, "mallory", claims={"email": student.email}).launch()
    assert "does not open" in said(visit.sign_in(student.email, KNOWN).choose("join").page)
    assert student.enrolments.filter(platform_credential=None).count() == 2


def test_an_instructor_confirms_an_imported_roster(lms, context, instructor, course, tend):
    listed = [enrol(instructor, course, f"s{n}@example.com", group="A").user for n in range(3)]
    lms.members = [member(f"s{n}", email=each.email) for n, each in enumerate(listed)]
    lms.members.append(member("twin", email=listed[2].email))
    tend("roster")
    assert course.enrolments.count() == 4 and len(not_activated(course)) == 3
    assert joining.confirm_students(instructor, context) == 2
    assert Visit(lms, "s0").launch().user == listed[0]
    assert [each.user for each in not_activated(course)] == listed[2:]


def test_an_instructors_word_holds_in_their_own_course_alone(lms, context, course, student):
    """Mallory teaches one course of the platform, and studies in another with the victim."""
    own = Visit(lms, "mallory", [INSTRUCTOR], context="own").launch()
    own.choose("create", create__title="Own", create__time_zone="UTC")
    theirs = Course.objects.get(title="Own")
    enrol(own.user, theirs, student.email)
    Visit(lms, "puppet", claims={"email": student.email}, context="own").launch()
    joining.confirm_students(own.user, theirs.lti_context)
    puppet = Visit(lms, "puppet", context="own").launch()
    assert puppet.user == student and not puppet.opens(course)
    assert not Visit(lms, "puppet", claims={"email": student.email}).launch().is_in


def test_a_claimed_address_opens_no_place_that_is_made_for_it_later(lms, instructor, course, ann):
    Visit(lms, "teacher", [INSTRUCTOR], context="other").launch().choose(
        "create", create__title="Other", create__time_zone="UTC"
    )
    other = Course.objects.get(title="Other")
    enrol(instructor, other, ann.email)
    assert not Visit(lms, "ann", context="other").launch().is_in
    assert [each.user for each in not_activated(other)] == [ann]


def test_a_link_to_a_launchs_account_opens_none_of_its_courses(
    lms, course, ann, outsider, elsewhere
):
    by_link(outsider, enrol(outsider, elsewhere, ann.email))
    later = Visit(lms, "ann", [INSTRUCTOR], context="later").launch()
    later.choose("create", create__title="Later", create__time_zone="UTC")
    courses = (elsewhere, course, Course.objects.get(title="Later"))
    assert list(map(with_password(ann.email, KNOWN), courses)) == [True, False, False]
    assert list(map(later.opens, courses)) == [False, True, True]


def test_an_instructor_cannot_give_a_launchs_account_their_own_mailbox(instructor, course, ann):
    with pytest.raises(ValidationError, match="in use"):
        correct_person(instructor, course.enrolments.get(user=ann), email="mine@example.com")


def test_the_platforms_role_does_not_pass_to_a_doubtful_password(lms, context, instructor, course):
    doubtful = User.objects.create_user("ann@example.com", KNOWN, address_unproven=True)
    enrol(instructor, course, doubtful.email)
    Visit(lms, "ann", claims={"email": doubtful.email}).launch()
    joining.confirm_students(instructor, context)
    assert Visit(lms, "ann", [ASSISTANT]).launch().opens(course)
    assert not with_password(doubtful.email, KNOWN)(course)


@pytest.mark.parametrize("way", ["proof", "link", "separating"])
def test_an_impostor_who_joined_is_put_out(
    lms, context, instructor, course, student, password, way
):
    claims = {"email": student.email}
    Visit(lms, "mallory", claims=claims).launch().sign_in(student.email, password).choose("join")
    impostor = Visit(lms, "mallory").launch()
    assert impostor.opens(course)
    if way == "proof":
        hand_over(student, KNOWN)
    elif way == "link":
        by_link(instructor, course.enrolments.get(user=student))
    else:
        joining.separate_member(instructor, context.members.get(subject="mallory"))
    assert not impostor.opens(course) and not Visit(lms, "mallory").launch().is_in


def test_proof_of_the_address_leaves_the_launch_that_made_the_account(lms, course, ann):
    hand_over(ann, KNOWN)
    assert Visit(lms, "ann").launch().user == ann and with_password(ann.email, KNOWN)(course)


def test_work_is_never_left_behind(context, instructor, ann, student, outsider, score):
    score(ann, 50)
    listed = context.members.get(subject="ann")
    for email, words in ((student.email, "already has work"), (outsider.email, "Nobody in")):
        with pytest.raises(ValidationError, match=words):
            joining.confirm_member(instructor, listed, email)
