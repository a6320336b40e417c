"""Making and changing a contest, and what it shares with any assignment."""

from html.parser import HTMLParser

import pytest
from django.core.exceptions import ValidationError

from assignments.contests.actions import change_rules, create_contest, rules_of
from assignments.copying.actions import copy_course
from assignments.grading.seeds import hidden_seed
from assignments.labs.actions import create_lab
from assignments.publishing.actions import delete_assignment, edit_assignment
from assignments.publishing.customising import change_tests
from assignments.publishing.statements import statement_of
from assignments.publishing.versions import task_of
from assignments.resits.actions import add_resit
from assignments.similarity.actions import start_comparison
from assignments.similarity.tasks import compare_next
from assignments.uploads.actions import submit
from tests import entrants
from tests.assignments.access.routes import Caller
from tests.assignments.contests.samples import SMALL, finish_all


@pytest.fixture
def contest(instructor, course):
    return create_contest(instructor, course, **SMALL).contest


class Untouched(HTMLParser):
    """What a browser sends of a page's forms if nothing in them is changed."""

    def __init__(self, response):
        super().__init__()
        self.data = {"counted": "best"}
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and (attrs["type"] != "checkbox" or "checked" in attrs):
            self.data.setdefault(attrs["name"], []).append(attrs.get("value", ""))


@pytest.mark.parametrize("interface", ["unconstrained", "interval", "least-squares"])
def test_one_click_makes_the_same_contest_as_the_bare_request(instructor, course, interface):
    caller, url = Caller(instructor), f"/courses/{course.pk}/contests/new/?interface={interface}"
    made = caller.send("post", url, Untouched(caller.send("get", url)).data)
    contest = course.assignments.get()
    assert (contest.state, contest.task_slug) == ("open", "contest-1")
    assert (
        caller.send("post", made.url, Untouched(caller.send("get", made.url)).data).url == made.url
    )
    assert contest.versions.count() == 1
    body = {"course": course.pk, "interface": interface}
    assert "already has" in caller.send("post", "/api/v1/contests/", body).json()["title"][0]
    second = caller.send("post", "/api/v1/contests/", body | {"title": "Second"}).json()
    assert (second["task"], second["warnings"]) == ("contest-2", [])
    assert second["rules"] == rules_of(contest.current_version).model_dump(mode="json")
    offered = caller.send("get", "/api/v1/contests/options/").json()
    assert second["rules"] in [each["defaults"] for each in offered]


@pytest.mark.parametrize(
    "bad",
    [
        {"budget": 10**30},
        {"budget": "NaN"},
        {"interface": "a\0"},
        {"interface": "constrained"},
        {"oracles": "f"},
        {"oracles": ["f"] * 99},
        {"costs": {"f": 0}},
        {"costs": {"\0": 1}},
        {"families": [None]},
        {"baselines": {"bfgs": "NaN"}},
        {"baselines": {"x" * 999: 1}},
        {"baselines": ["bfgs"]},
        {"allowed_imports": ["os"]},
        {"allowed_imports": ["not a module"]},
        {"statements": {"xx": "Text"}},
        {"due_at": "1900-01-01T00:00"},
    ],
    ids=str,
)
def test_bad_input_is_refused_at_its_field(instructor, course, bad):
    response = Caller(instructor).send("post", "/api/v1/contests/", {"course": course.pk} | bad)
    assert (response.status_code, list(response.json())) == (400, list(bad))
    assert not course.assignments.exists()


def test_the_rules_end_the_statement_whatever_is_written(instructor, contest):
    edit_assignment(instructor, contest, statements={"en": "Our words."})
    contest = change_rules(instructor, contest, budget=33).contest
    assert statement_of(contest, "en").startswith("Our words.\n\n## What to write")
    assert "Our words." in statement_of(contest, "uk") and "дорівнює 33" in statement_of(
        contest, "uk"
    )
    page = Caller(instructor).send("get", f"/assignments/{contest.pk}/edit/statement/")
    assert page.context["form"].initial == {"statements": "Our words."}


def test_changed_tests_keep_the_rules_and_changed_rules_the_tests(instructor, contest, assignment):
    rules = rules_of(contest.current_version)
    change_tests(instructor, contest, {"limits": {"cpu_seconds": 7}})
    contest = change_rules(instructor, contest, budget=33).contest
    limits = task_of(contest, contest.current_version).limits
    assert (limits.cpu_seconds, limits.calls, contest.current_version.number) == (7, 33, 3)
    for misfit in ({"weights": {"accuracy": 1}}, {"limits": {"calls": 99}}, {"contest": rules}):
        with pytest.raises(ValidationError, match="rules"):
            change_tests(instructor, contest, misfit)
    with pytest.raises(ValidationError, match="rules of a contest"):
        change_tests(instructor, assignment, {"contest": rules})


def test_all_share_one_seed_and_a_copy_or_resit_has_another(instructor, student, course, contest):
    seeds = {
        submit(x, contest, "a.py", x.email.encode()).current_run.seed for x in (student, instructor)
    }
    copy = copy_course(instructor, course, "Next term", weeks=52).course.assignments.get()
    others = [copy, add_resit(instructor, contest)]
    assert len(seeds) == 1 and len(seeds | {hidden_seed(x, student) for x in others}) == 3
    assert {x.current_version.customisation_json for x in others} == {
        contest.current_version.customisation_json
    }
    delete_assignment(instructor, copy)


def test_a_contest_is_no_part_of_a_lab(instructor, course, contest):
    with pytest.raises(ValidationError, match="cannot be a part of a lab"):
        create_lab(
            instructor, course, "Lab", parts=[{"kind": "task", "task": "contest-1", "points": 1}]
        )


def test_copies_among_the_entries_are_found(instructor, student, other_student, contest):
    for author in (student, other_student):
        submit(author, contest, "entry.py", entrants.STRONG.encode())
    finish_all(5)
    comparison = start_comparison(instructor, contest)
    compare_next()
    found = Caller(instructor).send("get", f"/api/v1/comparisons/{comparison.pk}/").json()
    assert len(found["result"]["pairs"]) == 1
