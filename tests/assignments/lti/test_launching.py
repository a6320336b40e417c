import time
from datetime import timedelta

import jwt
import pytest
from django.test import Client
from django.utils import timezone

from assignments.accounts.models import User
from assignments.archiving.actions import set_archived
from assignments.lti.models import LtiLaunch
from assignments.lti.platforms.actions import edit_platform, register_platform
from assignments.publishing.actions import publish_task
from assignments.resits.actions import add_resit
from grader.middleware import POLICY
from tests.assignments.access.routes import Caller, all_routes, url_of
from tests.assignments.lti.visits import Visit, member, picker, said
from tests.lms import ASSISTANT, CLAIM, CLIENT, GRADES, INSTRUCTOR, SILENCE

BAD_CLAIMS = [
    ({"exp": time.time() - 5}, "expired"),
    ({"exp": None}, "exp"),
    ({"exp": "soon"}, "could not be verified"),
    ({"exp": float("inf")}, "could not be verified"),
    ({"iss": "http://127.0.0.1"}, "issuer"),
    ({"aud": "another"}, "Audience"),
    ({"aud": [CLIENT, "another"]}, "azp"),
    ({"azp": "another"}, "azp"),
    ({"nonce": "another"}, "nonce"),
    ({"sub": None}, "“sub”"),
    ({"sub": "a\0b"}, "“sub”"),
    ({CLAIM + "context": None}, "“context.id”"),
    ({CLAIM + "context": "term-1"}, "“context.id”"),
    ({CLAIM + "version": "1.1"}, "“version”"),
    ({CLAIM + "message_type": "LtiSubmissionReviewRequest"}, "“message_type”"),
    ({CLAIM + "deployment_id": None}, "“deployment_id”"),
    ({CLAIM + "roles": {"Instructor": 1}}, "neither a student"),
]


def refused(visit, state, token):
    page = visit.post(state, token)
    assert page.status_code == 400 and not visit.is_in
    return said(page)


def test_a_launch_with_a_wrong_claim_is_refused(lms, context):
    for claims, words in BAD_CLAIMS:
        visit = Visit(lms, "ann", claims=claims)
        state, given = visit.begin()
        assert words in refused(visit, state, lms.sign(given)), claims
    assert User.objects.count() == 1


def test_a_wrongly_signed_launch_is_refused(lms, context):
    visit = Visit(lms, "ann", claims={"aud": [CLIENT, "another"], "azp": CLIENT})
    state, claims = visit.begin()
    right, named = lms.sign(claims), {"kid": "platform"}
    head, _body, signature = right.split(".")
    for token in (
        lms.sign(claims, key="tool"),
        jwt.encode(claims, None, "none", named),
        jwt.encode(claims, "a shared secret of thirty-two bytes", "HS256", named),
        f"{head}.{lms.sign(claims | {'sub': 'teacher'}).split('.')[1]}.{signature}",
        *("", "a.b.c", "é\0"),
    ):
        assert "could not be verified" in refused(visit, state, token)
    assert "used up" in refused(visit, "another state", right)
    visit.post(state, right)
    assert visit.is_in


def test_a_launch_from_a_wrong_deployment_is_refused(lms, instructor, platform, context):
    visit = Visit(lms, "ann")
    state, claims = visit.begin(lti_deployment_id="2")
    assert "deployment “1”" in refused(visit, state, lms.sign(claims))
    edit_platform(instructor, platform, deployment_ids=["2"])
    assert "deployment “1”" in said(visit.launch().page) and not visit.is_in
    edit_platform(instructor, platform, deployment_ids=["2", "1"])
    assert visit.launch().is_in


def test_an_old_login_is_refused_and_cleaned_up(lms, context, tend):
    visit = Visit(lms, "ann")
    state, claims = visit.begin()
    LtiLaunch.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "expired" in refused(visit, state, lms.sign(claims))
    visit.begin()
    tend()
    assert LtiLaunch.objects.count() == 1


def test_a_login_must_name_one_platform(lms, instructor, platform, client):
    def login(**given):
        return client.get("/lti/login/", {"iss": lms.url, "login_hint": "7"} | given)

    assert "lti_message_hint=a%26b" in login(lti_message_hint="a&b")["Location"]
    assert "No platform" in said(login(iss="\0"))
    assert "incomplete" in said(login(login_hint=""))
    register_platform(instructor, **lms.registration("second"))
    assert "no client ID" in said(login())


def test_the_platform_may_change_its_key_or_be_down(lms, context):
    assert Visit(lms, "ann").launch().is_in
    lms.key, lms.interfere = "tool", lambda request: SILENCE
    assert "keys could not be fetched" in said(Visit(lms, "ann").launch().page)
    lms.interfere = lambda request: None
    assert Visit(lms, "ann").launch().is_in


def test_odd_optional_claims_stay_text(lms, context):
    odd = {"name": "<b>A\0\ud800\n</b>" + "x" * 300, "email": "no address", GRADES: [1]}
    visit = Visit(lms, 17, claims=odd | {CLAIM + "custom": {"assignment": 5}}).launch()
    assert visit.user.full_name.startswith("<b>A </b>x") and not visit.user.has_address
    assert "&lt;b&gt;A" in visit.browser.get(visit.path).content.decode()


def test_ids_may_be_numbers(lms, context, course, tend):
    context.platform.contexts.update(context_id="4")
    numbers = {CLAIM + "context": {"id": 4}, CLAIM + "deployment_id": 1}
    user = Visit(lms, 17, claims=numbers | {CLAIM + "lis": {"person_sourcedid": 907}}).launch().user
    lms.members = [member("17"), member(18, lis_person_sourcedid=908)]
    assert tend("roster").roster_outcome["added"] == 1
    assert course.enrolments.get(id_number="907").user == user
    assert course.enrolments.filter(id_number="908").exists()


def test_what_a_student_may_not_see_is_not_open_yet(lms, instructor, course, assignment, ann, join):
    publish_task(instructor, course, "newton", published_at=None)
    add_resit(instructor, assignment, [join("other").pk])
    for name in ("newton", "golden-section.resit", "dichotomy"):
        visit = Visit(lms, "ann", name=name).launch()
        assert visit.path == "/" and "not open to you yet" in visit.read_on()
    teacher = Visit(lms, "teacher", [INSTRUCTOR], name="dichotomy").launch()
    assert "names “dichotomy”" in teacher.read_on()


def test_a_link_that_was_made_by_hand_names_its_assignment(lms, context, assignment):
    target = {CLAIM + "target_link_uri": "http://testserver/lti/launch/?assignment=golden-section"}
    assert Visit(lms, "ann", claims=target).launch().path == assignment.get_absolute_url()


def test_an_archived_course_lets_in_only_its_readers(lms, instructor, course, ann):
    set_archived(instructor, course, True)
    assert Visit(lms, "ann", [ASSISTANT]).launch().opens(course)
    assert course.enrolments.get(user=ann).role == "student"
    for visit in (Visit(lms, "newcomer").launch(), picker(lms)):
        assert "is archived" in said(visit.page) and not visit.is_in


def test_the_role_follows_the_platform_but_the_last_instructor_stays(lms, course, instructor, ann):
    assert "only one" in said(Visit(lms, "teacher").launch().page)
    Visit(lms, "ann", [INSTRUCTOR]).launch()
    Visit(lms, "teacher", [ASSISTANT]).launch()
    roles = dict(course.enrolments.values_list("user", "role"))
    assert roles == {ann.pk: "instructor", instructor.pk: "assistant"}


def test_a_launch_replaces_another_session_and_keeps_ones_own(lms, course, instructor, ann):
    browser = Client()
    browser.force_login(instructor)
    Visit(lms, "teacher", [INSTRUCTOR], browser=browser).launch()
    assert browser.get("/platforms/").status_code == 200
    assert Visit(lms, "ann", browser=browser).launch().user == ann


@pytest.mark.parametrize("signed_in", [False, True])
def test_no_other_route_may_be_framed_or_loosens_a_cookie(instructor, signed_in):
    caller, loosened = Caller(instructor if signed_in else None), set()
    for route, arguments in all_routes():
        if route == "api:schema" or (signed_in and (arguments or route.startswith("api:"))):
            continue
        values = [{"slug": "a", "kind": "hand"}.get(name, 10**9) for name in arguments]
        response = caller.send("get", url_of(route, values))
        policy, framing = response["Content-Security-Policy"], response.get("X-Frame-Options")
        if (policy, framing) != (POLICY, "DENY"):
            loosened.add(route)
        assert {each["samesite"] for each in response.cookies.values()} <= {"Lax"}
    assert loosened == {"lti-login"} | (set() if signed_in else {"lti-register", "lti-arrival"})
