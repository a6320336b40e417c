"""A contest from its making to its final, through the API and with real gradings."""

from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from assignments.accounts.tokens import issue_token
from assignments.contests.actions import rules_of
from assignments.grading import runs, tasks
from assignments.grading.seeds import contest_seed
from assignments.grading.sweep import sweep
from assignments.uploads.actions import submit
from grader.cli.app import app
from grader.client import credentials, submitting
from tests import entrants
from tests.assignments.access.routes import Caller, url_of
from tests.assignments.access.rules import RULES
from tests.assignments.contests.samples import in_hours

pytestmark = pytest.mark.slow


def grade_all():
    for run in iter(runs.claim_next, None):
        tasks.grade_claimed(run)


@pytest.fixture
def contest(settings, local_sandbox, instructor, course):
    settings.OPTGRADE_SANDBOX = "local"
    body = {"course": course.pk, "due_at": in_hours(1)}
    return course.assignments.get(
        pk=Caller(instructor).send("post", "/api/v1/contests/", body).json()["id"]
    )


def test_three_are_ranked_rightly_and_tuning_gains_nothing(contest, join, instructor, wait):
    sources = {
        "weak": entrants.WEAK,
        "strong": entrants.STRONG,
        "middling": entrants.MIDDLING,
        "tuned": entrants.tuned(rules_of(contest.current_version), contest_seed(contest)),
    }
    people, staff = {name: join(name) for name in sources}, Caller(instructor)
    api = f"/api/v1/assignments/{contest.pk}"

    def hand_in(name, source):
        body = {"assignment": contest.pk, "source": source}
        assert Caller(people[name]).send("post", "/api/v1/submissions/", body).status_code == 201
        grade_all()

    def ranking(query=""):
        found = staff.send("get", f"/api/v1/contests/{contest.pk}/leaderboard/{query}").json()
        rows = [row for row in found["results"] if row["student"]]
        ranks = {row["student"]["full_name"].split()[1]: row["rank"] for row in rows}
        scores = {row["student"]["id"]: row["score"] for row in rows}
        return ranks, scores, found["provisional"]

    def marks():
        rows = staff.send("get", f"{api}/scores/").json()["results"]
        return {row["student"]["id"]: row["score"] for row in rows}

    for name in ("weak", "strong", "middling"):
        hand_in(name, sources[name])
    assert ranking()[0] == {"strong": 1, "middling": 2, "weak": 3}
    # A second tuned upload must not take the place of the first when that falls in the final.
    hand_in("tuned", sources["tuned"])
    hand_in("tuned", sources["tuned"] + "\nAGAIN = True\n")
    visible = ranking()
    assert visible == ({"tuned": 1, "strong": 2, "middling": 3, "weak": 4}, marks(), True)
    assert marks()[people["tuned"].pk] == 100

    wait(2)
    sweep()
    grade_all()
    assert ranking() == ({"strong": 1, "middling": 2, "weak": 3, "tuned": 3}, marks(), False)
    assert marks()[people["tuned"].pk] == marks()[people["weak"].pk] < 10
    assert ranking("?stage=visible") == visible


def test_a_student_practises_hands_in_and_reads_the_report(contest, student):
    caller, api = Caller(student), f"/api/v1/assignments/{contest.pk}"
    assert b"def minimise(f, grad, x0, budget):" in caller.send("get", f"{api}/starter/").content
    assert b"How it is scored" in caller.send("get", f"/assignments/{contest.pk}/").content
    body = {"assignment": contest.pk, "source": entrants.MIDDLING}
    practice = caller.send("post", "/api/v1/practice/", body).json()["id"]
    upload = caller.send("post", "/api/v1/submissions/", body).json()
    grade_all()
    tried = caller.send("get", f"/practice/{practice}/").content.decode()
    assert "public-1" in tried and "hidden-1" not in tried
    run = contest.submissions.get().current_run
    page = caller.send("get", f"/submissions/{upload['id']}/").content.decode()
    for part in ("This score is provisional", "Not beaten", "Data profiles", "baseline-ahead"):
        assert part in page
    found = caller.send("get", f"/api/v1/submissions/{upload['id']}/")
    assert str(run.seed) not in page + found.content.decode()
    assert found.json()["current_run"]["report"]["contest"]["problems"] == 20
    for case, status in (("public-1", 200), ("hidden-1", 404)):
        url = url_of("submission-plot", [upload["id"], run.pk, case, "budget"])
        assert caller.send("get", url).status_code == status


def test_all_that_staff_can_read_of_any_assignment_opens(contest, student, instructor, wait):
    for source in ("x = 1", entrants.WEAK, entrants.STRONG):
        last = submit(student, contest, "entry.py", source.encode())
    grade_all()
    wait(2)
    sweep()
    grade_all()
    world = {"course": contest.course_id, "student": student.pk, "submission": last.pk}
    world |= dict.fromkeys(("assignment", "contest"), contest.pk)
    staff = Caller(instructor)
    for route, (subjects, calls) in RULES.items():
        if subjects and "get" in calls and set(subjects) <= set(world):
            response = staff.send("get", url_of(route, [world[name] for name in subjects]))
            is_absent = any(word in route for word in ("extension", "override", "-lti"))
            assert response.status_code < 400 or is_absent, route


@pytest.mark.django_db(transaction=True)
def test_the_command_tries_an_entry_and_hands_it_in(
    contest, student, live_server, tmp_path, monkeypatch
):
    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path))
    monkeypatch.delenv("OPTGRADE_TOKEN", raising=False)
    credentials.save(credentials.Credentials(live_server.url, issue_token(student)[1]))
    monkeypatch.setattr(submitting, "time", SimpleNamespace(sleep=lambda _: grade_all()))
    (path := tmp_path / "entry.py").write_text(entrants.MIDDLING)
    tried, sent = (
        CliRunner().invoke(app, [command, contest.task_slug, str(path)])
        for command in ("check", "submit")
    )
    assert (tried.exit_code, sent.exit_code) == (0, 0), tried.output + sent.output
    assert "not a grade" in tried.output and "hidden-1" not in tried.output
    assert "This score is provisional" in sent.output and "hidden-20" in sent.output
    assert contest.submissions.count() == 1
    offline = CliRunner().invoke(app, ["grade", contest.task_slug, str(path)])
    assert "Only its site has" in offline.output
    fetched = CliRunner().invoke(app, ["starter", contest.task_slug])
    assert fetched.exit_code == 0 and "def minimise(f, grad, x0, budget)" in fetched.stdout
