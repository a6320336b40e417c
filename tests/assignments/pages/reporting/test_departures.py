"""A finding's place, table, points and effects, on the page, in the API and on the dashboard."""

import re

import pytest
from rest_framework.test import APIClient

from assignments.dashboard.findings import commonest_findings
from assignments.grading import runs
from assignments.uploads.actions import submit
from reference.catalogue import get_task
from tests.e2e.visitor import SIGN_SLIP_NEWTON
from worker.grading import grade
from worker.intake import Upload
from worker.report import Report

NEW_FIELDS = ("other_location", "case", "step", "departure", "points", "effect_of")


@pytest.fixture(scope="module")
def report(local_sandbox):
    upload = Upload("newton.py", SIGN_SLIP_NEWTON.encode())
    return grade(get_task("newton"), upload, seed=0, sandbox=local_sandbox)


def handed_in(site, report):
    submission = submit(site.student, site.assignment, "newton.py", SIGN_SLIP_NEWTON.encode())
    runs.finish(runs.claim(submission.current_run_id), report)
    return submission


@pytest.fixture
def slipped(site, report):
    return handed_in(site, report)


def test_the_page_shows_one_cause_and_opens_on_its_step(site, slipped, report, visit):
    html, first = visit(site.student, f"/submissions/{slipped.pk}/").text, report.findings[0]
    verdict, rest = html.split("<h2>Criteria</h2>")
    effects = [each for each in report.findings if each.effect_of == first.code]
    assert effects and all(f"<code>{each.code}</code>" in verdict for each in effects)
    assert f"returns about {round(first.points)} points" in verdict
    assert "This line made the call." in verdict
    marked = r'<tr class="marked">\s*<th[^>]*>(\d+)'
    assert re.findall(marked, verdict.split("What follows")[0]) == [str(first.step)]
    [(name, panel)] = re.findall(r'panel" open>\s*<summary><strong>(\S+)<(.*?)</table>', rest, re.S)
    assert (name, re.findall(marked, panel)) == (first.case, [str(first.step)])
    for plot in re.findall(r'<img src="([^"]+)"', panel):
        assert f"<!-- Step {first.step} -->" in visit(site.student, plot).text


def test_both_lines_are_marked_and_the_finding_is_told_once(site, report, visit):
    first = report.findings[0]
    both = first.model_copy(
        update={"other_location": first.location.model_copy(update={"line": 3})}
    )
    slipped = handed_in(site, report.model_copy(update={"findings": (both,)}))
    html = visit(site.student, f"/submissions/{slipped.pk}/").text
    marked = re.findall(r'class="line failing"[^>]+data-number="(\d+)"', html)
    assert (marked, html.count('"line-note"')) == (["3", str(first.location.line)], 1)


def test_a_report_of_the_first_release_has_none_of_it(site, report, visit):
    stored = report.model_dump(mode="json", exclude={"findings": {"__all__": set(NEW_FIELDS)}})
    slipped = handed_in(site, Report.model_validate(stored))
    html = visit(site.student, f"/submissions/{slipped.pk}/").text
    assert html.count('<p class="message">') == len(report.findings)
    assert not re.search('class="marked"|departure"|What follows|Mending', html)


def test_the_api_words_the_quantity_as_its_schema_says(site, slipped, report, monkeypatch):
    monkeypatch.setattr("assignments.wording.translator", lambda language, _: language.__add__)
    api = APIClient()
    api.force_authenticate(site.student)
    answer = api.get(f"/api/v1/submissions/{slipped.pk}/", headers={"Accept-Language": "uk"}).json()
    given = answer["current_run"]["report"]
    quantity = given["findings"][0]["departure"]["quantity"]
    assert quantity["message"] == "uk" + quantity["template"]
    assert Report.model_validate(given) == report.for_student()
    schemas = api.get("/api/v1/schema/").json()["components"]["schemas"]
    assert set(schemas["Finding"]["properties"]) == set(given["findings"][0]) > set(NEW_FIELDS)
    assert set(schemas["Quantity"]["properties"]) == set(quantity)


def test_the_dashboard_counts_causes_in_general_words(site, slipped, report):
    found = commonest_findings(site.instructor, site.course, [site.assignment])
    examples, first = {each.code: each.example for each in found}, report.findings[0]
    assert set(examples) == {each.code for each in report.findings if not each.effect_of}
    assert first.message.startswith(f"{examples[first.code]} Case {first.case}")
