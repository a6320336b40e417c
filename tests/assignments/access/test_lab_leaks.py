"""No right answer, other variant, classmate's work or unreleased lab reaches a student."""

from itertools import product

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assignments.comments.actions import start_thread
from assignments.grading import runs
from assignments.labs.actions import create_lab
from assignments.labs.marks import give_mark
from assignments.labs.parts import parts_of
from assignments.publishing.customising import change_tests
from assignments.teaming.actions import create_team
from assignments.uploads.labs import hand_in_lab
from tests.assignments.access.routes import Caller, url_of
from tests.assignments.access.rules import RULES
from tests.assignments.access.test_leaks import BAD_FILTERS, MISSING, is_about_a_lab, seen

# The student's minimiser is (0.731942, 0), and only the classmate's function has 918273.
FORMULAS = ["0.5*x1^2 + x2^2 - 1.463884*x1/2", "x1^2 + 3.918273*x2^2"]
VARIANTS = {"functions": [{"formula": each} for each in FORMULAS], "start": [3, 1]}
PARTS = [
    {"kind": "numbers", "title": "A", "points": 1, "question": {"kind": "minimiser"}},
    {
        "kind": "numbers",
        "title": "B",
        "points": 1,
        "question": {"kind": "formula", "formula": "n + 653.28125", "label": "q"},
    },
    {"kind": "task", "task": "newton", "points": 1},
    {"kind": "hand", "title": "C", "points": 1, "takes_file": True},
]
HIDDEN = {"formula": "x1^2 + 1.618273*x2^2", "start": [1, 1], "hidden": True}
SECRETS = {
    *("0.7319", "3.918273", "653.28", "654.28", "1.618273", "HIDDEN-DETAIL", "DRAFTTITLE"),
    *("842.71875", "MATEFILE", "MATECOMMENT", "MATETHREAD", "MATETEAM", "DRAFTTEAM"),
}
OF_A_TASK = ("assignment", "untried", "submission")


@pytest.fixture
def values(monkeypatch, instructor, course, student, other_student, make_report):
    monkeypatch.setattr("assignments.publishing.vetting.vet", lambda *_: [])
    lab, draft = (
        create_lab(
            instructor, course, title, variants=VARIANTS, parts=PARTS, team_size=2, **dates
        ).lab
        for title, dates in (("Lab", {}), ("DRAFTTITLE", {"published_at": None}))
    )
    minimiser, _formula, task, report = parts = parts_of(lab)
    change_tests(instructor, task.task, {"own_functions": [HIDDEN]})
    uploads = [
        hand_in_lab(
            person,
            lab,
            source="x = 1",
            answers={minimiser.pk: {"x_1": typed, "x_2": "5"}},
            attachments={report.pk: SimpleUploadedFile(f"{name}.pdf", name.encode())},
        )
        for person, typed, name in ((student, "9", "own"), (other_student, "842.71875", "MATEFILE"))
    ]
    while run := runs.claim_next():
        runs.finish(run, make_report())
    give_mark(instructor, report, other_student, [1], "MATECOMMENT")
    teams = [
        create_team(instructor, lab, "Own", [student.pk]),
        create_team(instructor, lab, "MATETEAM", [other_student.pk]),
        create_team(instructor, draft, "DRAFTTEAM", [student.pk]),
    ]
    start_thread(other_student, uploads[1], "MATETHREAD")
    labs = (lab.pk, draft.pk, MISSING)
    return {
        **dict.fromkeys(("lab", "untried-lab"), labs),
        **dict.fromkeys(
            ("assignment", "untried"), (*labs, task.task_id, parts_of(draft)[2].task_id)
        ),
        "submission": [each.submissions.get().pk for each in uploads],
        "part": [part.pk for part in parts],
        "student": [student.pk, other_student.pk],
        "kind": ["numbers"],
        "number": [1, 2],
        "lab-upload": [each.pk for each in uploads],
        "lab-attachment": [each.attachments.get().pk for each in uploads],
        "lab-team": [each.pk for each in teams],
        "format": ["svg"],
        "lab-plot": ["paths"],
    }


def urls(values):
    for route, (subjects, calls) in RULES.items():
        is_of_a_task = len(subjects) == 1 and subjects[0] in OF_A_TASK
        if "get" in calls and (is_about_a_lab(subjects) or is_of_a_task):
            found = [url_of(route, each) for each in product(*(values[s] for s in subjects))]
            yield from found
            yield found[0] + BAD_FILTERS
    yield from (
        "/",
        "/client/",
        "/notices/",
        "/api/v1/labs/",
        "/api/v1/teams/",
        "/api/v1/comments/",
        "/api/v1/threads/",
        "/api/v1/submissions/",
    )
    yield from ("/api/v1/assignments/", "/api/v1/assignments/?in_labs=1")


@pytest.mark.slow
def test_a_student_gets_no_secret_of_a_lab_and_staff_get_them(
    values, student, assistant, monkeypatch
):
    # What a picture is drawn from, in place of the picture.
    for name in ("comparison_svg", "comparison_file"):
        stand_in = lambda compared, *_, **__: repr((compared.heading, compared.rows)).encode()  # noqa: E731
        monkeypatch.setattr(f"worker.plots.comparison_drawing.{name}", stand_in)
    reader, staff, everywhere = Caller(student), Caller(assistant), list(urls(values))
    leaks = {url: found for url in everywhere if (found := seen(SECRETS, reader.send("get", url)))}
    assert not leaks

    unseen = set(SECRETS)
    for url in everywhere:
        if unseen and url.startswith("/api/"):
            unseen -= seen(unseen, staff.send("get", url))
    assert not unseen
