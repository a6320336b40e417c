"""Sign-in against a mock provider on the loopback interface."""

import json
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest

from assignments.accounts.models import User
from assignments.archiving.actions import set_archived
from assignments.courses import joining
from assignments.courses.actions import enrol
from assignments.courses.models import Course
from assignments.invitations.actions import copy_link
from tests.assignments.pages.invitations.test_links import opens


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        issuer, claims = self.server.issuer, self.server.claims
        token = claims | {"iss": issuer, "aud": "optgrade", "exp": time.time() + 60}
        answer = {
            "/.well-known/openid-configuration": {
                "issuer": issuer,
                "authorization_endpoint": f"{issuer}/authorize",
                "token_endpoint": f"{issuer}/token",
                "userinfo_endpoint": f"{issuer}/userinfo",
                "jwks_uri": f"{issuer}/keys",
            },
            "/token": {"access_token": "sample", "id_token": jwt.encode(token, "k" * 32)},
            "/userinfo": claims,
        }[self.path]
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_POST = do_GET


@pytest.fixture
def sign_in(client, settings, monkeypatch, db):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = HTTPServer(("127.0.0.1", 0), Provider)
    server.issuer = f"http://127.0.0.1:{server.server_port}"
    app = {"provider_id": "sso", "name": "Sample", "client_id": "optgrade", "secret": "sample"}
    app["settings"] = {"server_url": server.issuer, "oauth_pkce_enabled": True}
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
    Thread(target=server.serve_forever, args=[0.01]).start()

    def sign_in(email, verified=True, **more):
        claims = {"sub": "1", "email": email, "email_verified": verified, "name": "Sample"} | more
        server.claims = {name: value for name, value in claims.items() if value is not None}
        state = parse_qs(urlsplit(client.get("/sign-in/sso/").url).query)["state"]
        client.get("/sign-in/sso/callback/", {"code": "sample", "state": state})
        return User.objects.filter(pk=client.session.get("_auth_user_id")).first()

    yield sign_in
    server.shutdown()
    server.server_close()


def test_only_a_verified_address_opens_its_account(sign_in, client, instructor, course):
    rostered = enrol(instructor, course, "rostered@example.com").user
    assert "Sign in with Sample" in client.get("/sign-in/").text
    assert sign_in(rostered.email, verified=False) is None
    assert sign_in("Rostered@example.com") == rostered
    client.logout()
    assert sign_in(rostered.email) == rostered


def test_owner_shuts_out_whoever_chose_the_password(sign_in, student):
    assert not sign_in(student.email).has_usable_password()


def test_owner_gets_the_courses_that_awaited_a_link(sign_in, client, student, outsider):
    there = enrol(outsider, Course.objects.get(enrolments__user=outsider), student.email)
    for _again in range(2):
        assert opens(copy_link(outsider, there, str).link)
        assert student.credentials.exists()
        assert sign_in(student.email) == student
        assert len(client.get("/").context["sections"]) == 2
        assert not student.credentials.exists()


@pytest.mark.parametrize(
    ("email", "claims", "admitted"),
    [
        ("Rostered@Example.com", {}, True),
        (None, {"preferred_username": "rostered@example.com"}, True),
        ("rostered@example.com", {"xms_edov": True, "tid": "7", "idp": "https://idp/7/"}, True),
        ("rostered@example.com", {"email_verified": False}, False),
        ("rostered@example.com", {"xms_edov": False}, False),
        ("rostered@example.com", {"tid": "7", "idp": "https://idp/8/"}, False),
        ("rostered@mail.example.com", {}, False),
        ("rostered@notexample.com", {"preferred_username": "rostered@example.com"}, False),
        (None, {"preferred_username": ["rostered@example.com"]}, False),
    ],
)
def test_a_provider_is_trusted_for_the_named_domains_only(
    sign_in, settings, instructor, course, email, claims, admitted
):
    rostered = enrol(instructor, course, email or "rostered@example.com").user
    assert sign_in(email, None, **claims) is None
    settings.OPTGRADE_OIDC_TRUSTED_DOMAINS = ["example.com"]
    assert sign_in(email, None, **claims) == (rostered if admitted else None)


def test_newcomer_needs_a_join_link(sign_in, client, instructor, course):
    assert sign_in("new@example.com") is None
    joining.rotate_code(instructor, course)
    client.get("/join/", {"code": course.join_code})
    assert sign_in("new@example.com").enrolments.get().course == course


def test_forged_return_is_refused(sign_in, client):
    page = client.get("/sign-in/sso/callback/?code=x&state=y", follow=True)
    assert "did not work" in page.text


def test_newcomer_cannot_join_an_archived_course(sign_in, client, instructor, course):
    joining.rotate_code(instructor, course)
    client.get("/join/", {"code": course.join_code})
    set_archived(instructor, course, True)
    assert sign_in("new@example.com") is None
    assert course.enrolments.count() == 1
