"""The leaderboard as its readers get it."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assignments.contests.actions import change_rules
from assignments.leaderboard.pseudonyms import namer
from assignments.publishing.actions import edit_assignment
from assignments.regrading.actions import regrade_assignment
from assignments.resits.actions import add_resit
from assignments.scores.reading import standing_of
from tests.assignments.access.routes import Caller
from tests.assignments.contests.samples import enter, finish_all


def board(viewer, contest, query=""):
    return Caller(viewer).send("get", f"/api/v1/contests/{contest.pk}/leaderboard/{query}").json()


def page(viewer, contest):
    return Caller(viewer).send("get", f"/assignments/{contest.pk}/leaderboard/").content.decode()


def test_ties_share_a_rank_and_baselines_stand_among_the_rows(contest, join, instructor):
    people = [join(f"student {k}") for k in range(5)]
    for person, digits in zip([*people, instructor], (7, 9, 7, 5, 2, 10), strict=True):
        enter(person, contest, digits)
    enter(people[1], contest, 1)
    found = board(people[4], contest)
    assert [(x["rank"], x["tied"], x["digits"], x["baseline"]) for x in found["results"]] == [
        *((1, False, 9, None), (2, True, 7, None), (2, True, 7, None), (None, False, 5, "dfp")),
        *((4, False, 5, None), (5, False, 2, None)),
    ]
    assert found["results"][1]["name"] < found["results"][2]["name"]
    assert found["own"] == found["results"][-1] == board(people[4], contest, "?page_size=1")["own"]
    drawn = [each["name"] for each in found["profiles"]]
    assert drawn == [found["results"][at]["name"] for at in (0, 1, 2, 5, 3)]
    assert found["profiles"][0]["steps"] == [{"spent": 3, "share": 0.5}, {"spent": 6, "share": 1}]
    assert 'd="M0 140H50.0V70.0H100.0V0.0H200"' in page(people[4], contest)


@pytest.mark.parametrize(
    ("policy", "place"), [({}, 2), ({"counted": "last"}, 4), ({"late_penalty_per_day": 50}, 1)]
)
def test_a_row_is_of_the_upload_that_counts(contest, instructor, student, wait, policy, place):
    edit_assignment(instructor, contest, **policy)
    uploads = [enter(student, contest, digits) for digits in (3, 7)]
    wait(2)
    uploads += [enter(student, contest, digits) for digits in (9, 9, 4)]
    counted = standing_of(contest, student).counted_submission_id
    assert board(student, contest)["own"]["submission"] == counted == uploads[place].pk


def test_only_staff_see_who_is_who(contest, student, other_student, assistant):
    theirs, own = enter(other_student, contest, 9), enter(student, contest, 8)
    rows = board(student, contest)["results"][:2]
    assert [(x["student"], x["submission"], x["own"]) for x in rows] == [
        *((None, None, False), (None, own.pk, True))
    ]
    traces = (other_student.full_name, theirs.get_absolute_url())
    assert not any(each in page(student, contest) for each in traces)
    assert all(each in page(assistant, contest) for each in traces)
    first = board(assistant, contest)["results"][0]
    assert (first["name"], first["student"]["id"]) == (rows[0]["name"], other_student.pk)


def test_pseudonyms_are_distinct_and_follow_only_from_the_secret(settings, contest, instructor):
    ids = [*range(1, 3000), 2**24 + 1]
    names = list(map(namer(contest), ids))
    assert len(set(names)) == len(ids) and all(re.fullmatch(r"\w+-\w+-\d+", x) for x in names)
    assert len({word for name in names for word in name.split("-")[:2]}) == 128
    assert names == list(map(namer(contest), ids))
    resit = namer(add_resit(instructor, contest))
    settings.OPTGRADE_SEED_SECRET = "another"
    for other in (resit, namer(contest)):
        assert sum(other(pk) == name for pk, name in zip(ids, names, strict=True)) < 2


def test_an_empty_board_has_its_baselines_and_no_final(contest, student):
    found = board(student, contest)
    assert [x["baseline"] for x in found["results"]] == ["dfp"] and found["results"][0][
        "digits"
    ] > 0
    assert found["provisional"] and found["final_due_at"]
    assert "has not been held" in board(student, contest, "?stage=final")["stage"][0]


def test_results_under_other_rules_are_not_ranked(contest, instructor, student):
    enter(student, contest, 9)
    change_rules(instructor, contest, baselines={"sr1": 5})
    found = board(student, contest)
    assert (found["entrants"], found["results"][-1]["baseline"]) == (1, "sr1")
    change_rules(instructor, contest, budget=13)
    assert [board(student, contest)[name] for name in ("entrants", "outdated")] == [0, 1]
    regrade_assignment(instructor, contest)
    finish_all(9)
    assert [board(student, contest)[name] for name in ("entrants", "outdated")] == [1, 0]


def test_more_entrants_take_no_more_queries_and_no_report_is_read(contest, join, assistant):
    counts = []
    for people in (range(2), range(2, 9)):
        for k in people:
            enter(join(f"student {k}"), contest, k)
        with CaptureQueriesContext(connection) as queries:
            board(assistant, contest)
            page(assistant, contest)
        assert not any("report_json" in query["sql"] for query in queries)
        counts.append(sum("assignments_" in query["sql"] for query in queries))
    assert counts[0] == counts[1]
