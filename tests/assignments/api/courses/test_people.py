from rest_framework.test import APIClient


def test_a_course_and_its_people(instructor, course):
    api, base = APIClient(), f"/api/v1/courses/{course.pk}/"
    api.force_authenticate(instructor)
    assert list(api.patch(base, {"time_zone": "../x"}).json()) == ["time_zone"]
    assert api.patch(base, {"time_zone": "Europe/Kyiv"}).json()["time_zone"] == "Europe/Kyiv"
    form = {"email": "n@example.com", "full_name": "Sample", "password": "a-new-password"}
    form |= api.post(f"{base}join-code/").json()
    assert APIClient().post("/api/v1/sign-up/", form).json() == {"course": course.pk}
    (joined,) = api.get("/api/v1/enrolments/?role=student").json()["results"]
    assert joined["unconfirmed"]
    url = f"/api/v1/enrolments/{joined['id']}/"
    assert not api.patch(url, {"confirm_identity": True}).json()["unconfirmed"]
    assert api.post(f"{url}link/").json()["link"].startswith("http://testserver/password/")
    assert api.post(f"{base}mail/").status_code == 400
    assert api.patch("/api/v1/me/", {"language": "xx"}).status_code == 400
