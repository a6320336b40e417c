from assignments.accounts.models import ApiToken

TOKENS = "/api/v1/tokens/"


def test_token_works_until_revoked_and_is_not_stored(api, student, password):
    client = api()
    credentials = {"email": "Student1@Example.com", "password": password, "name": "laptop"}
    issued = client.post(TOKENS, credentials).json()
    assert issued["token"] not in str(list(ApiToken.objects.values()))

    client.credentials(HTTP_AUTHORIZATION=f"Bearer {issued['token']}")
    assert client.get("/api/v1/me/").json()["email"] == student.email
    assert client.get(TOKENS).json()["results"] == [
        {"id": issued["id"], "name": "laptop", "created_at": issued["created_at"]}
    ]
    assert client.delete(f"{TOKENS}{issued['id']}/").status_code == 204
    assert client.get("/api/v1/me/").status_code == 401
    assert client.post(TOKENS, credentials).status_code == 201


def test_wrong_password_and_unknown_address_look_alike(api, student):
    wrong = api().post(TOKENS, {"email": student.email, "password": "wrong"})
    unknown = api().post(TOKENS, {"email": "nobody@example.com", "password": "wrong"})
    assert wrong.status_code == unknown.status_code == 401
    assert wrong.json() == unknown.json()


def test_deactivated_account_loses_its_tokens(api, student):
    client = api(student)
    student.is_active = False
    student.save()
    assert client.get("/api/v1/me/").status_code == 401


def test_nobody_revokes_anothers_token(api, instructor, student):
    api(student)
    assert api(instructor).delete(f"{TOKENS}{student.tokens.get().pk}/").status_code == 404


def test_a_token_revokes_itself_alone(api, student):
    laptop, desktop = api(student), api(student)
    assert laptop.delete("/api/v1/tokens/current/").status_code == 204
    assert laptop.get("/api/v1/me/").status_code == 401
    assert desktop.get("/api/v1/me/").status_code == 200
