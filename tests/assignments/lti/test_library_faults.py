"""The faults of pylti1p3next that docs/developer/lti.md lists, by their numbers there."""

import re
import threading
import time

import pytest
from django.core.cache import cache
from django.core.exceptions import ValidationError

from assignments.lti.models import LtiPlatform
from assignments.lti.platforms import dynamic
from assignments.lti.platforms.actions import register_platform
from assignments.lti.platforms.keys import registration_of
from assignments.lti.wire import transport
from assignments.lti.wire.problems import PlatformError
from assignments.lti.wire.services import SEND_SCORES, Connector, fetch_object
from tests.assignments.lti.visits import FRAME, Visit, member, picker, said
from tests.lms import CLIENT, SILENCE, Answer, Lms


def test_fault_1_the_token_cache_tells_client_ids_apart(lms, platform, instructor):
    second = register_platform(instructor, **lms.registration("second"))
    tokens = [
        Connector(registration_of(each)).get_access_token([SEND_SCORES])
        for each in (platform, second, platform)
    ]
    assert [lms.tokens[each] for each in tokens] == [CLIENT, "second", CLIENT]
    assert len(lms.asked("token")) == 2


def test_fault_2_the_nonce_is_used_up(lms, context):
    first = Visit(lms, "ann")
    state, claims = first.begin()
    token = lms.sign(claims)
    assert first.post(state, token, FRAME).status_code == 200
    assert "used up" in said(first.post(state, token))
    second = Visit(lms, "ann")
    assert "(nonce)" in said(second.post(second.begin()[0], token))
    assert not (first.is_in or second.is_in)


def test_fault_2_a_browser_without_the_cookie_is_not_signed_in(lms, context):
    state, claims = Visit(lms, "mallory").begin()
    victim = Visit(lms, "ann")
    assert victim.post(state, lms.sign(claims)).status_code == 400
    (name,) = Visit(lms, "ann").launch().login.cookies
    victim.browser.cookies[f"lti-{int(name[4:]) - 1}"] = state
    assert victim.browser.get(victim.arrival).status_code == 400
    assert not victim.is_in


def test_fault_3_the_connector_works_outside_a_request(lms, ann, score, tend):
    for points in (10, 20):
        score(ann, points)
        tend()
    assert (len(lms.scores), len(lms.asked("token"))) == (2, 1)


def test_fault_4_every_request_has_a_timeout(lms, monkeypatch):
    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 0.05)
    given_up = threading.Event()
    lms.interfere = lambda request: given_up.wait(30) and SILENCE
    with pytest.raises(PlatformError, match="timed out"):
        fetch_object(f"{lms.url}/keys")
    given_up.set()


def test_fault_4_a_next_page_on_another_host_is_not_followed(lms, context, tend):
    with Lms(dict) as other:
        link = {"Link": f'<{other.url}/members>; rel="next"'}
        page = Answer(200, {"members": [member("ann")]}, link)
        lms.interfere = lambda request: request.path.endswith("members") and page
        assert tend("roster").roster_problem == "elsewhere"
    assert other.requests == []


def test_fault_5_there_is_leeway_for_clocks(lms, context):
    assert Visit(lms, "ann", claims={"iat": time.time() + 5}).launch().is_in


@pytest.mark.parametrize(
    ("offered", "words"),
    [
        ({"issuer": "https://moodle.example.com"}, "which is not its address"),
        ({"registration_endpoint": "https://moodle.example.com/r"}, "This link was made for"),
        ({"jwks_uri": "file:///keys"}, "whole address"),
        ({"token_endpoint": None}, "has no “token_endpoint”"),
    ],
)
def test_fault_6_dynamic_registration_checks_what_it_is_told(lms, instructor, offered, words):
    lms.configuration = offered
    key = dynamic.make_link(instructor, str, "Moodle", lms.url).url.split("/")[-2]
    with pytest.raises(ValidationError, match=words):
        dynamic.register_at(dynamic.live_link(key), str, f"{lms.url}/configuration", "sample-token")
    assert not lms.registrations and not LtiPlatform.objects.exists()
    assert dynamic.live_link(key)


def test_fault_6_dynamic_registration_fetches_only_the_named_platform(lms, instructor, client):
    link = dynamic.make_link(instructor, str, "Moodle", lms.url).url
    with Lms(dict) as other:
        asked = {"openid_configuration": f"{other.url}/configuration"}
        assert client.get(link, asked).status_code == 400
        assert client.get("/lti/register/guessed/", asked).status_code == 404
    assert other.requests == []


def test_fault_7_no_page_has_inline_script(lms, context, assignment):
    page = said(picker(lms).choose("pick", name="golden-section").page)
    assert re.findall("<script.*?</script>", page) == [
        '<script src="/static/assignments/js/lti.js" defer></script>'
    ]


def test_fault_8_launch_state_is_shared_by_all_processes(lms, context):
    visit = Visit(lms, "ann")
    state, claims = visit.begin()
    cache.clear()
    visit.post(state, lms.sign(claims))
    assert visit.is_in
