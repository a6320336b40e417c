"""What the site gives the editor's script."""

import json
import re

import pytest
from django.urls import reverse

from assignments.grading import runs
from assignments.grading.models import PracticeRun
from assignments.practice.drafts import draft_of, save_draft
from assignments.publishing.actions import edit_assignment
from assignments.uploads.actions import submit
from reference.catalogue import get_task
from reference.text import say
from worker.report import Finding, Location


@pytest.fixture
def page_text(site, visit):
    return lambda: visit(site.student, reverse("assignment", args=[site.assignment.pk])).text


@pytest.fixture
def post(site, client):
    client.force_login(site.student)

    def post(route, fields, **options):
        return client.post(reverse(route, args=[site.assignment.pk]), fields, **options)

    return post


def test_it_opens_with_the_draft_else_the_last_attempt_else_the_starter(site, page_text):
    def opening():
        return json.loads(re.search('id="editor-setup".*?>(.*?)</script>', page_text())[1])["text"]

    assert opening() == get_task("newton").starter()
    submit(site.student, site.assignment, "a.py", b"# </script><!--\n")
    assert opening() == "# </script><!--\n"
    save_draft(site.student, site.assignment, "", 0)
    assert opening() == ""


def test_submit_says_what_it_costs_and_is_off_when_it_would_be_refused(site, page_text):
    off = '"submit-cost" disabled'
    edit_assignment(site.instructor, site.assignment, attempt_limit=1)
    assert "uses one attempt. You have 1 of 1 left." in page_text() and off not in page_text()
    submit(site.student, site.assignment, "a.py", b"#")
    assert "You have reached the limit of 1 attempt." in page_text() and off in page_text()


def test_a_result_has_findings_on_lines_and_neither_score_nor_points(post, client, full_report):
    url = post("assignment-practice", {"source": "x = 1"}).json()["url"]
    assert not client.get(url).json()["finished"]
    first, second = (Location(file="solution.py", line=line) for line in (4, 6))
    text = say("First: {text}", text="<img>")
    findings = (
        Finding(code="a", text=text, location=first, other_location=second, points=37),
        Finding(code="b", text=say("Effect"), location=second, effect_of="a"),
        Finding(code="c", text=say("Nowhere")),
    )
    report = full_report(public="<img>", score=63.7, findings=findings)
    runs.finish(runs.claim_next(), report.model_copy(update={"cases": report.cases[:1]}))

    shown = client.get(url).json()
    assert shown["marks"] == [{"lines": [4, 6], "message": "First: <img>"}]
    assert shown["status"] == "Public cases solved: 1 of 1. See the findings below."
    assert shown["spoken"] == "Line 4: First: <img>"
    assert "Nowhere" in shown["html"] and "&lt;img&gt;-output" in shown["html"]
    assert not re.search(r"<img>|63\.7|37 points|/ 100", shown["html"])


def test_refusals_are_sentences(settings, post):
    settings.OPTGRADE_PRACTICE_PER_MINUTE = 1
    answers = [post("assignment-practice", {"source": text}) for text in ("\0", "x", "x")]
    assert [each.status_code for each in answers] == [400, 201, 429]
    assert "Null characters" in answers[0].json()["detail"]
    assert "Try again in 1 minute" in answers[2].json()["detail"]
    assert post("assignment-draft", {"text": "x", "revision": "first"}).status_code == 400


def test_a_tab_left_by_another_person_cannot_act_for_this_one(site, post):
    left = {"headers": {"X-Editor-Owner": str(site.classmate.pk)}}
    assert post("assignment-draft", {"text": "x", "revision": 0}, **left).status_code == 403
    assert post("assignment-practice", {"source": "x"}, **left).status_code == 403
    assert not draft_of(site.student, site.assignment).revision
    assert not PracticeRun.objects.exists()
