import re
from functools import partial

from assignments.grading.reports import report_for
from tests.graded import example, graded
from worker.showing.text import print_report, report_text


def test_it_is_what_the_full_command_prints(api, student, submission, finish, capsys, monkeypatch):
    url = f"/api/v1/submissions/{submission.pk}/text/"
    assert api(student).get(url).status_code == 404
    report = report_for(student, finish(submission).current_run)
    monkeypatch.setenv("COLUMNS", "60")
    print_report(report, submission.assignment.display_title, reveal=False)
    printed = capsys.readouterr().out

    assert api(student).get(url, {"width": 60}).text == printed
    coloured = api(student).get(url, {"width": 60, "colour": "true"}).text
    assert coloured != printed == re.sub(r"\x1b\[[\d;]+m", "", coloured)
    assert "Золотий переріз" in api(student).get(url, headers={"Accept-Language": "uk"}).text
    for width in (-1, 10**30):
        assert "80 / 100" in api(student).get(url, {"width": width}).text
    assert api(student).get(url, {"width": "wide"}).status_code == 400


def test_the_score_of_public_cases_alone_is_said_to_be_no_grade():
    whole = graded("golden-section", example("golden-section", "wrong_both_points"))
    public = whole.model_copy(update={"cases": [each for each in whole.cases if not each.hidden]})
    shown = partial(report_text, title="Lab", words=str, width=80, colour=False)
    assert "not a grade" in shown(public).splitlines()[0]
    assert "not a grade" not in shown(whole)
