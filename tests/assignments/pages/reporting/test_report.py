import re
from datetime import timedelta

import pytest
from django.urls import reverse
from rest_framework.test import APIClient

from assignments.grading import runs
from assignments.grading.models import GradingRun
from assignments.pages.reporting.listing import listings
from assignments.publishing.models import Assignment
from assignments.reporting.source import MOST_LINES, SourcePart, anchor, bounded
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from reference.catalogue import get_task
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.plots.traces import with_traces
from worker.report import Report
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant


@pytest.fixture(scope="module")
def newton_report():
    task = get_task("newton")
    trials = run_cases(
        task, build_variant(task, 0), TrustedRunner.from_source(task.reference_source())
    )
    results = assess(task, Program({}, ""), trials)
    results["cases"] = with_traces(task, trials, results["cases"])
    return Report(task="newton", seed=0, sandbox="local", **results)


@pytest.fixture
def traced(graded, newton_report):
    return graded(newton_report)


def page(submission):
    return reverse("submission", args=[submission.pk])


def api(user):
    client = APIClient()
    client.force_authenticate(user)
    return client


def test_the_page_has_plots_a_table_and_the_hidden_cases_rates(site, traced, visit, newton_report):
    html = visit(site.student, page(traced)).text
    pictures = re.findall(r'<img src="([^"]+/plots/[^"]+)"[^>]+alt="public-\d: \w', html)
    # An error and a path for each case in the plane, and an error for the one in three variables.
    assert len(pictures) == 4 * 2 + 1
    assert "Iteration table" in html
    hidden = [case for case in newton_report.cases if case.hidden]
    assert f"Hidden cases solved: {len(hidden)} of {len(hidden)}" in html
    order = next(case.figures["order"] for case in hidden if "order" in case.figures)
    assert f"Order of convergence: {order:.3g}" in html
    response = visit(site.student, pictures[0])
    assert response["Content-Type"] == "image/svg+xml"
    assert "private" in response["Cache-Control"]
    assert "style-src 'unsafe-inline'" in response["Content-Security-Policy"]


def test_plots_are_of_public_cases_and_for_the_author_and_staff(site, traced, visit):
    def statuses(user, case="public-1", plot="error"):
        where = [traced.pk, traced.current_run_id, case, plot]
        by_page = visit(user, reverse("submission-plot", args=where))
        by_api = api(user).get(reverse("api:submission-plot", args=where))
        return {by_page.status_code, by_api.status_code}

    assert statuses(site.student) == statuses(site.assistant) == {200}
    assert statuses(site.classmate) == statuses(site.outsider) == {404}
    assert statuses(site.student, "hidden-1") == statuses(site.student, plot="step") == {404}


def test_a_finding_links_to_its_marked_line(site, full_report, visit):
    source = "\n\n# Метод\r\n" + "x = '<b>'\r\n" * 5
    submission = submit(site.student, site.assignment, "newton.py", source.encode("utf-16"))
    runs.finish(runs.claim(submission.current_run_id), full_report())
    html, line = visit(site.student, page(submission)).text, anchor("newton.py", 7)
    assert f'href="#{line}"' in html
    assert re.findall(r'class="line failing" id="([^"]+)"', html) == [line]
    assert "# Метод" in html
    assert "<b>" not in html
    url = reverse("api:submission-source", args=[submission.pk])
    whole = {"cell": None, "first_line": 1, "marked_lines": [7], "cut": False}
    files = [{"name": "newton.py", "text": source.replace("\r", ""), **whole}]
    assert api(site.student).get(url).json() == {"files": files, "cut": False}
    assert api(site.classmate).get(url).status_code == 404


def test_lines_keep_their_numbers_and_a_huge_file_is_cut():
    lines = listings([SourcePart("a.py", '\n\n"""one\x0c\ntwo"""\ndef (\n')], [])[0].lines
    assert [("two" in line.html) for line in lines] == [False, False, False, True, False]
    code = bounded([SourcePart("a.py", "'<i>' + 'some more text, and then some more'\n" * 30_000)])
    [huge] = listings(code.files, [])
    assert (len(huge.lines), code.cut, "<i>" in huge.lines[0].html) == (MOST_LINES, True, False)


def test_a_marked_line_is_shown_however_much_code_comes_before_it():
    numbered = "".join(f"line{n}\n" for n in range(1, 9001))
    parts = [SourcePart("a.py", numbered), SourcePart("b.py", numbered, marked_lines=(7000,))]
    [shown] = listings(bounded(parts).files, [])
    [line] = [line for line in shown.lines if line.anchor == anchor("b.py", 7000)]
    assert "line7000" in line.html


def test_staff_open_another_run(site, graded, full_report, visit):
    submission, other = graded(full_report(score=60)), graded(full_report())
    run = GradingRun.objects.create(
        submission=submission,
        seed=1,
        state="done",
        score=35,
        report_json=full_report(score=35).model_dump_json(),
    )
    html = visit(site.assistant, f"{page(submission)}?run={run.pk}").text
    assert '<span id="score">35<' in html
    assert "not the one that counts" in html
    assert reverse("submission-runs", args=[submission.pk]) in html
    assert reverse("student-standing", args=[site.assignment.pk, site.student.pk]) in html
    assert visit(site.student, f"{page(submission)}?run={run.pk}").status_code == 403
    for wanted in (other.current_run_id, "x", "9" * 30):
        assert visit(site.assistant, f"{page(submission)}?run={wanted}").status_code == 404


def test_lateness_stands_beside_the_score(site, graded, full_report, visit):
    submission = graded(full_report(score=60))
    due = Submission.objects.get(pk=submission.pk).submitted_at - timedelta(hours=30)
    Assignment.objects.filter(pk=site.assignment.pk).update(due_at=due, late_penalty_per_day=10)
    html = visit(site.student, page(submission)).text
    assert "2 days late" in html
    assert "penalty of 20 per cent it is worth 48." in html


def test_page_and_api_speak_the_readers_language(site, graded, full_report, visit, monkeypatch):
    monkeypatch.setattr(
        "assignments.wording.translator", lambda language, slug: f"{language}/{slug} ".__add__
    )
    submission, headers = graded(full_report()), {"Accept-Language": "uk"}
    assert "uk/newton First: public" in visit(site.student, page(submission), headers=headers).text
    answer = api(site.student).get(f"/api/v1/submissions/{submission.pk}/", headers=headers).json()
    assert answer["current_run"]["report"]["findings"][0]["message"] == "uk/newton First: public"
