import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assignments.own_tasks.actions import create_own_task
from tests.assignments.access.routes import Caller
from tests.assignments.own_tasks.trials import end_trials
from tests.own_solvers import fields

TASKS = "/api/v1/own-tasks/"


@pytest.fixture
def send(instructor):
    return Caller(instructor).send


def test_from_a_definition_to_a_second_version(send, course):
    offered = {each["interface"]: each for each in send("get", f"{TASKS}interfaces/").json()}
    assert "convex" in offered["unconstrained"]["families"]
    made = send("post", TASKS, {"course": course.pk, "definition": fields()}).json()
    url, asked = f"{TASKS}{made['id']}/", {"course": course.pk, "task": made["slug"]}
    assert (made["state"], made["trial"]["total"]) == ("waiting", None)
    assert send("post", "/api/v1/assignments/", asked).status_code == 400
    end_trials()
    assignment = send("post", "/api/v1/assignments/", asked).json()
    edited = send("patch", url, {"definition": {"eps": 1e-6}}).json()
    assert edited["definition"] == made["definition"] | {"eps": 1e-6}
    assert edited["assignments"] == [{"id": assignment["id"], "is_current": False}]
    end_trials()
    updated = send("post", f"{url}update-assignments/").json()["updated"]
    assert updated == [{"assignment": assignment["id"], "version": 2, "trial": None}]

    tests = f"/api/v1/assignments/{assignment['id']}/tests/"
    assert send("put", tests, send("get", tests).json()).json()["version"] is None
    queued = send("put", tests, {"eps_factor": 10})
    end_trials()
    trial = send("get", f"{TASKS}trials/{queued.json()['trial']}/").json()
    assert (queued.status_code, trial["state"], trial["made_version"]) == (202, "passed", 3)

    content = send("get", f"{url}export/").content.replace(b"Second", b"Third")
    file = SimpleUploadedFile("task.json", content)
    imported = send("post", f"{TASKS}import/", {"course": course.pk, "file": file}).json()
    assert (imported["slug"], imported["state"]) == ("own-descend-2", "waiting")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"title": "a\0b"}, "title"),
        ({"title": " "}, "title"),
        ({"eps": "nan"}, "eps"),
        ({"parameters": {"h": True}}, "parameters"),
        ({"parameters": {"h": 10**30}}, "parameters"),
        ({"statements": {"fr": "Texte"}}, "statements"),
        ({"statements": {"en": "a\0"}}, "statements"),
        ({"solver": "def descend(): pass"}, "solver"),
        ({"solver": {"name": "a\0.py", "source": "x"}}, "solver"),
        ({"solver": {"source": "x" * 1_000_001}}, "solver"),
        ({"formulas": [{"formula": "x1 +", "start": [1]}]}, "formulas"),
        (
            {"interface": "least-squares", "oracles": [], "families": []}
            | {"formulas": [{"formula": "x1 - 1" + ";" * 20_000, "start": [3]}]},
            "formulas",
        ),
        ({"surprise": 1}, "non_field_errors"),
    ],
    ids=range(13),
)
def test_bad_input_is_refused_at_its_field(send, course, changes, field):
    response = send("post", TASKS, {"course": course.pk, "definition": fields() | changes})
    assert (response.status_code, list(response.json())) == (400, [field])
    assert not course.own_tasks.exists()


def test_lists_take_as_many_queries_for_more_tasks(send, instructor, course):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            for url in (
                TASKS,
                f"{TASKS}trials/",
                "/own-tasks/",
                f"/courses/{course.pk}/own-tasks/",
            ):
                assert send("get", url).status_code == 200
        return len(captured)

    counts = []
    for title in "ABC":
        create_own_task(instructor, course, fields(title=title))
        counts.append(queries())
    assert counts[1] == counts[2]
