from datetime import timedelta

import pytest
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.utils import timezone

from assignments.lti.models import LtiKey, LtiPlatform, LtiRegistrationLink
from assignments.lti.platforms import dynamic
from grader.operations.backup import tables
from tests.assignments.lti.visits import Visit, said
from tests.lms import INSTRUCTOR, Answer

PLATFORMS = "/api/v1/lti-platforms/"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"


def test_registering_by_hand_names_what_is_wrong(lms, instructor, api):
    admin, right = api(instructor), lms.registration()
    for field, value in [
        ("keys_url", "http://moodle.example.com/keys"),
        ("keys_url", "https://10.0.0.1/keys"),
        ("keys_url", "https://localhost/keys"),
        ("token_url", "https://user@moodle.example.com/"),
        ("auth_url", "javascript:alert(1)"),
        ("auth_url", "https://moodle.example.com:99999/"),
        ("frame_origins", ["https://a.example.com; script-src *"]),
        ("deployment_ids", ["a\tb"]),
        ("name", " "),
    ]:
        assert list(admin.post(PLATFORMS, right | {field: value}).json()) == [field], value
    made = admin.post(PLATFORMS, right, format="multipart").json()
    assert made["enabled"] and list(admin.post(PLATFORMS, right).json()) == ["client_id"]
    edited = admin.patch(
        f"{PLATFORMS}{made['id']}/", {"frame_origins": ["https://A.example.com/x"]}
    )
    assert edited.json() == made | {"frame_origins": ["https://a.example.com"]}


def test_the_page_edits_a_platform_that_may_no_longer_be_called(
    settings, lms, instructor, platform, client
):
    settings.OPTGRADE_LTI_PRIVATE_HOSTS = []
    client.force_login(instructor)
    client.post(
        f"/platforms/{platform.pk}/", lms.registration() | {"deployment_ids": "1\r\n 2\r\n"}
    )
    platform.refresh_from_db()
    assert (platform.enabled, platform.deployment_ids) == (False, ["1", "2"])


def test_creating_courses_is_not_administering(join, api):
    user = join("colleague")
    with pytest.raises(CommandError, match="changepassword"):
        call_command("administrator", user.email)
    user.address_unproven = False
    user.save()
    call_command("administrator", user.email)
    assert api(user).get(PLATFORMS).status_code == 200
    call_command("administrator", user.email, revoke=True)
    assert api(user).get(PLATFORMS).status_code == 403
    assert api(user).get("/api/v1/me/").json()["can_create_courses"]


@pytest.mark.parametrize("issuer", ["", "https://canvas.example.com"])
def test_dynamic_registration_works_once(lms, instructor, api, client, issuer):
    lms.configuration = {"issuer": issuer or lms.url}
    asked = {"name": "Moodle", "address": lms.url, "issuer": issuer}
    link = api(instructor).post("/api/v1/lti-tool/registration-links/", asked).json()["url"]
    query = {"openid_configuration": f"{lms.url}/configuration", "registration_token": "wrong\n"}
    assert client.get(link).status_code == client.get(link, query).status_code == 400
    page = client.get(link, query := query | {"registration_token": "sample-token"})
    assert page["Content-Security-Policy"].endswith(f"frame-ancestors {lms.url}")
    assert client.get(link, query).status_code == 404
    (told,) = lms.registrations
    assert (
        told["redirect_uris"]
        == [told[TOOL]["target_link_uri"]]
        == ["http://testserver/lti/launch/"]
    )
    platform = LtiPlatform.objects.get(issuer=issuer or lms.url, client_id="registered-client")
    assert (platform.token_url, platform.token_audience) == (f"{lms.url}/token", "")
    if not issuer:
        visit = Visit(lms, "teacher", [INSTRUCTOR], client_id="registered-client").launch()
        assert "Set up the course" in said(visit.page)


def test_a_platform_may_name_any_audience_and_number_its_client(lms, instructor, client):
    lms.configuration = {"authorization_server": "urn:sample:tokens"}
    lms.interfere = lambda request: request.path == "/register" and Answer(200, {"client_id": 17})
    link = dynamic.make_link(instructor, str, "Sample", lms.url).url
    client.get(link, {"openid_configuration": f"{lms.url}/configuration"})
    platform = LtiPlatform.objects.get()
    assert (platform.client_id, platform.token_audience) == ("17", "urn:sample:tokens")


def test_a_registration_link_expires(lms, instructor, client):
    client.force_login(instructor)
    link = client.post("/platforms/", {"name": "Moodle", "address": lms.url}).context["link"].url
    LtiRegistrationLink.objects.update(expires_at=timezone.now())
    assert client.get(link, {"openid_configuration": f"{lms.url}/configuration"}).status_code == 404


def test_rotation_keeps_the_old_public_key_for_a_while(
    lms, instructor, ann, score, tend, api, client
):
    def published():
        return client.get("/lti/keys/").json()["keys"]

    (old,), admin = published(), api(instructor)
    told = admin.post("/api/v1/lti-tool/rotate-key/")
    new, kept = published()
    assert kept == old != new and set(new) == {"kty", "kid", "n", "e", "alg", "use"}
    assert LtiKey.objects.exclude(private_pem="").count() == 1
    client.force_login(instructor)
    assert "PRIVATE" not in said(told) + said(client.get("/platforms/"))
    lms.tool_keys = lambda: {"keys": [new]}
    cache.clear()
    score(ann, 80)
    tend()
    assert lms.scores
    LtiKey.objects.filter(is_current=False).update(published_until=timezone.now() - timedelta(1))
    assert published() == [new]
    admin.post("/api/v1/lti-tool/rotate-key/", {"withdraw_old": True})
    assert len(published()) == 1 and published() != [new]


def test_a_backup_has_the_keys_and_what_is_owed_but_no_launch(db):
    kept = tables.kept_tables(tables.applied_migrations())
    assert {"private_pem", "public_pem"} <= tables.fields_of(kept["assignments_ltikey"]).keys()
    assert "assignments_ltimark" in kept and "assignments_ltilaunch" not in kept
