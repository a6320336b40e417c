import pytest

HIDDEN = {"formula": "(x - 1.2345)^2", "interval": [-3, 8], "hidden": True}


def test_from_draft_to_deletion(api, instructor, student, course):
    course.time_zone = "Europe/Kyiv"
    course.save()
    staff, reader = api(instructor), api(student)
    new = {"course": course.pk, "task": "golden-section", "published_at": None}
    url = f"/api/v1/assignments/{staff.post('/api/v1/assignments/', new).json()['id']}/"
    assert reader.get(url).status_code == 404
    edited = staff.patch(url, {"due_at": "2100-01-04T18:00", "statements": {"uk": "Текст"}}).json()
    assert (edited["due_at"], edited["version"]) == ("2100-01-04T16:00:00Z", None)
    saved = staff.put(f"{url}tests/", {"own_functions": [HIDDEN], "limits": {"calls": 5000}})
    assert saved.json()["version"]["number"] == 1
    assert staff.put(f"{url}tests/", staff.get(f"{url}tests/").json()).json()["version"] is None
    assert staff.post(f"{url}state/", {"move": "publish"}).json()["state"] == "open"
    assert reader.get(f"{url}statement/?language=uk").text == "Текст"
    terms = reader.get(f"{url}terms/")
    assert terms.json()["limits"] == {"calls": 5000}
    assert "1.2345" not in terms.text + reader.get(url).text
    assert "1.2345" in staff.get(f"{url}versions/").text
    assert {reader.get(url + part).status_code for part in ("tests/", "versions/")} == {403}
    assert (reader.delete(url).status_code, staff.delete(url).status_code) == (403, 204)


def test_weekly(api, instructor, course, assignment):
    plan = {"course": course.pk, "first_due_at": "2100-01-04T18:00Z"}
    plan["tasks"] = ["newton", "golden-section"]
    outcome = api(instructor).post("/api/v1/assignments/weekly/", plan).json()
    assert [[each["task"] for each in outcome[key]] for key in ("added", "kept")] == [
        ["newton"],
        ["golden-section"],
    ]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ([], "dictionary"),
        ({"wieghts": {}}, "wieghts"),
        ({"limits": {"calls": 1}}, "limits.calls"),
        ({"weights": {"style": 5}}, "style"),
        ({"own_functions": [HIDDEN | {"formula": "sin(5*x)"}]}, "Function 1"),
    ],
)
def test_refused_tests_name_the_cause(api, instructor, assignment, body, cause):
    answer = api(instructor).put(f"/api/v1/assignments/{assignment.pk}/tests/", body)
    assert answer.status_code == 400
    assert cause in answer.text
    assert not assignment.versions.exists()
