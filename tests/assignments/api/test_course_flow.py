from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from reference.catalogue import all_tasks, get_task

V1 = "/api/v1"


def test_from_new_course_to_scores(api, instructor, password, finish):
    staff = api(instructor)
    course = staff.post(f"{V1}/courses/", {"title": "Оптимизация"}).json()
    assert (course["title"], course["role"]) == ("Оптимизация", "instructor")
    login = {"email": "new@example.com", "password": password}
    person = staff.post(f"{V1}/enrolments/", {"course": course["id"], **login}).json()["user"]
    published = staff.post(f"{V1}/assignments/", {"course": course["id"], "task": "newton"}).json()

    client = api()
    token = client.post(f"{V1}/tokens/", login).json()["token"]
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
    assert client.get(f"{V1}/courses/").json()["results"] == [course | {"role": "student"}]
    assert client.get(f"{V1}/assignments/?task=newton").json()["results"] == [published]
    route = f"{V1}/assignments/{published['id']}"
    assert client.get(f"{route}/statement/").text == get_task("newton").statement()
    assert client.get(f"{route}/starter/").text == get_task("newton").starter()

    content = "# шаг\r\n".encode("cp1251")
    form = {"assignment": published["id"], "file": SimpleUploadedFile("шаг.py", content)}
    upload = client.post(f"{V1}/submissions/", form, format="multipart").json()
    assert (upload["current_run"]["state"], upload["current_run"]["report"]) == ("waiting", None)
    finish(Submission.objects.get(), 75)
    run = client.get(f"{V1}/submissions/{upload['id']}/").json()["current_run"]
    assert (run["state"], run["score"], run["report"]["score"]) == ("done", 75, 75)
    original = client.get(f"{V1}/submissions/{upload['id']}/file/", HTTP_ACCEPT="text/plain")
    assert original.content == content
    assert original["Content-Disposition"] == "attachment; filename*=utf-8''%D1%88%D0%B0%D0%B3.py"

    standing = {"score": 75, "attempts": 1, "pending": 0, "latest_submission": upload["id"]}
    standing |= {"raw_score": 75, "late_days": 0, "penalty": 0, "counted_submission": upload["id"]}
    standing |= {"overridden": False, "override_comment": "", "extended": False}
    standing |= {"due_at": None, "closes_at": None, "attempt_limit": None}
    standing |= {"group_deadline": False, "exempt": False}
    standing |= {"counted_upload": None, "latest_upload": None, "awaits_marking": False}
    standing |= {"provisional": False, "in_final": False}
    assert staff.get(f"{route}/scores/").json()["results"] == [{"student": person, **standing}]
    figure = {"value": 75, "out_of": 100, "letter": None}
    assert staff.get(f"{V1}/courses/{course['id']}/scores/").json()["results"] == [
        {
            "student": person,
            "scores": [{"assignment": published["id"], **standing}],
            "total": {"whole": figure, "so_far": figure, "all_due": True, "provisional": False},
        }
    ]


def test_catalogue(api, student):
    listed = api(student).get(f"{V1}/tasks/?page_size=500").json()["results"]
    assert [task["slug"] for task in listed] == [task.slug for task in all_tasks()]
    newton = api(student).get(f"{V1}/tasks/newton/").json()
    assert newton["starter"] == get_task("newton").starter()
    assert newton["weights"] == dict(get_task("newton").weights)


def test_list_is_filtered_and_paged_in_constant_queries(
    api, instructor, assignment, student, other_student, django_assert_num_queries
):
    ids = [submit(student, assignment, "a.py", b"#").pk for _ in range(5)]
    submit(other_student, assignment, "a.py", b"#")
    client = api(instructor)
    with django_assert_num_queries(6):
        first = client.get(f"{V1}/submissions/?author={student.pk}&page_size=3").json()
    rest = client.get(first["next"]).json()
    assert [item["id"] for item in first["results"] + rest["results"]] == ids[::-1]


def test_schema_is_valid_public_and_without_warnings(api, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    schema = api().get(f"{V1}/schema/").json()
    assert "findings" in schema["components"]["schemas"]["Report"]["properties"]
    assert not schema["paths"][f"{V1}/tokens/"]["post"].get("security")
