import csv
import html
import io
import json
import re

import pytest

from assignments.accounts.models import User
from assignments.grading.seeds import hidden_seed
from assignments.publishing.models import Assignment
from tests.upgrade.recording import SECRETS
from tests.upgrade.visiting import call, finished, sign_in, visitor
from worker.intake import Upload

pytestmark = pytest.mark.slow

# Django and SQLite fill these themselves.
DERIVED = {"auth_permission", "django_content_type", "django_migrations", "sqlite_sequence"}
NOT_BACKED_UP = {"django_session"}


def as_far_as(released, today):
    """`today` less the fields that were added since, which break nobody."""
    if isinstance(released, dict) and isinstance(today, dict):
        return {key: as_far_as(released[key], today[key]) for key in released if key in today}
    if isinstance(released, list) and isinstance(today, list):
        return [*map(as_far_as, released, today), *today[len(released) :]]
    return today


def stored_runs(facts):
    """Each run that the release graded, with its submission's id."""
    for route, answer in facts["answers"].items():
        if found := re.fullmatch(r"submissions/(\d+)/runs/", route):
            yield from ((found[1], run) for run in answer["results"] if run["report"])


def test_the_recording_has_something_of_each_kind(upgraded):
    rows = upgraded.released_rows
    for kind in ("extension", "override", "regrade", "assignmentversion", "auditevent"):
        assert rows[f"assignments_{kind}"], kind
    runs = rows["assignments_gradingrun"]
    assert {run["state"] for run in runs} == {"done", "waiting"}
    assert {bool(run["version_id"]) for run in runs if run["report_json"]} == {True, False}
    assert len(list(stored_runs(upgraded.facts))) == len(runs) - 1


def test_every_row_is_as_it_was(upgraded):
    left_out = DERIVED | (NOT_BACKED_UP if upgraded.restored else set())
    released = {name: rows for name, rows in upgraded.released_rows.items() if name not in left_out}
    assert as_far_as(released, upgraded.rows) == released


def test_every_stored_upload_can_be_known_when_it_is_sent_again(upgraded):
    rows = upgraded.rows["assignments_submission"]
    assert {row["fingerprint"] is None for row in rows} == {False}


def test_the_gradebook_is_the_one_that_the_release_exported(upgraded):
    released, today = (
        list(csv.reader(io.StringIO(text)))
        for text in (upgraded.facts["gradebook"], upgraded.gradebook)
    )
    assert today == released


def test_the_api_gives_the_answers_of_the_release(upgraded):
    for route, released in upgraded.facts["answers"].items():
        assert as_far_as(released, upgraded.answers[route]) == released, route


def test_stored_reports_are_shown_with_their_findings_and_plots(upgraded, staff):
    instructor, plots = upgraded.facts["people"]["instructor"], {}
    with visitor(upgraded.url) as browser:
        sign_in(browser, instructor["email"], instructor["password"])
        for submission, run in stored_runs(upgraded.facts):
            page = browser.get(f"/submissions/{submission}/", params={"run": run["id"]})
            text = html.unescape(re.sub(r"<[^>]+>", "", page.raise_for_status().text))
            for finding in run["report"]["findings"]:
                assert finding["message"].replace("`", "") in text
            drawn = re.findall(rf'src="([^"]+/runs/{run["id"]}/plots/[^"?]+\.svg)', page.text)
            assert bool(drawn) == (run["report"]["status"] == "graded")
            # Drawing is slow, so one of each kind: that of the last case, an instructor's own.
            plots = {plot.rpartition("/")[2]: plot for plot in drawn} | plots
        for plot in plots.values():
            assert "<svg" in browser.get(plot).raise_for_status().text
    assert "<svg" in call(staff, "GET", plot.removeprefix("/").replace(".svg", "/"))


def test_the_pages_of_the_course_open(upgraded):
    facts = upgraded.facts
    parts = ("overview", "overview/findings", "scores", "submissions", "people", "history")
    pages = [f"/courses/{facts['course']}/{part}/" for part in parts]
    pages += [f"/regrades/{each['id']}/" for each in facts["answers"]["regrades/"]["results"]]
    for each in facts["answers"]["assignments/"]["results"]:
        own = f"/assignments/{each['id']}/"
        pages += [own, f"{own}edit/tests/"]
        pages += [
            f"{own}students/{facts['people'][name]['id']}/" for name in ("extended", "overridden")
        ]
    instructor = facts["people"]["instructor"]
    with visitor(upgraded.url) as browser:
        sign_in(browser, instructor["email"], instructor["password"])
        assert {page: browser.get(page).status_code for page in pages} == dict.fromkeys(pages, 200)


def test_tokens_sessions_and_passwords_still_sign_in(upgraded):
    for person in upgraded.facts["people"].values():
        with visitor(upgraded.url, token=person["token"]) as client:
            assert call(client, "GET", "me/")["email"] == person["email"]
        with visitor(upgraded.url, session=person["session"]) as browser:
            # A backup holds neither the sessions nor the key that signs them.
            assert browser.get("/account/").status_code == (302 if upgraded.restored else 200)
    student = upgraded.facts["people"]["late"]
    with visitor(upgraded.url) as browser:
        sign_in(browser, student["email"], student["password"])
        assert student["email"] in browser.get("/account/").text


def test_a_released_message_has_the_waiting_run_graded_with_its_seed(
    upgraded, staff, local_sandbox
):
    released, message = upgraded.facts["waiting_run"], upgraded.facts["message"]
    with upgraded.install.broker.client() as broker:
        broker.rpush(message["properties"]["delivery_info"]["routing_key"], json.dumps(message))
    with upgraded.install.worker() as worker:
        run = finished(staff, released["id"])
    ended = f"Task {message['headers']['task']}[{message['headers']['id']}] succeeded"
    # The worker's own sweep would have had it graded too, but only after this message.
    before, found, _ = worker.output().partition(ended)
    assert found and f"Run {released['id']} of submission" in before, worker.output()

    [stored] = [row for row in upgraded.rows["assignments_gradingrun"] if row["id"] == run["id"]]
    assert run["report"]["seed"] == stored["seed"] == released["report"]["seed"]
    assert (run["score"], run["version"]) == (released["score"], released["version"])
    assert [case["name"] for case in run["report"]["cases"]] == [
        case["name"] for case in released["report"]["cases"]
    ]


def test_a_new_upload_gets_a_new_id_and_a_seed_from_the_old_secret(upgraded, settings):
    student, submissions = upgraded.facts["people"]["late"], upgraded.rows["assignments_submission"]
    earlier = next(row for row in submissions if row["author_id"] == student["id"])
    with visitor(upgraded.url, student["token"]) as client:
        upload = {"assignment": earlier["assignment_id"], "source": "golden_section = min"}
        new = call(client, "POST", "submissions/", json=upload)
    assert new["id"] > max(row["id"] for row in submissions)
    seeds = {run["id"]: run["seed"] for run in upgraded.install.rows()["assignments_gradingrun"]}
    settings.OPTGRADE_SEED_SECRET = SECRETS["seed-secret"]
    whose = Assignment(pk=earlier["assignment_id"]), User(pk=student["id"])
    assert seeds[earlier["current_run_id"]] == hidden_seed(*whose)
    pasted = Upload("solution.py", upload["source"].encode())
    assert seeds[new["current_run"]["id"]] == hidden_seed(*whose, pasted)
