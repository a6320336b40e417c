"""A lab with a graded upload, as the subjects of its routes."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assignments.grading import runs
from assignments.labs.actions import create_lab
from assignments.labs.parts import parts_of
from assignments.teaming.actions import create_team
from assignments.uploads.labs import hand_in_lab
from tests.assignments.labs.samples import PARTS, VARIANTS

IN_PAIRS = {"team_size": 2, "students_form_teams": True}
STEP = {"kind": "numbers", "title": "Step", "points": 1, "question": {"kind": "newton-step"}}


@pytest.fixture
def with_labs(world, monkeypatch, course, instructor, student, other_student, make_report):
    """Adds to the world. Who may call a route does not depend on vetting or drawing."""
    monkeypatch.setattr("assignments.labs.vetting.vetted", lambda *_: [])
    for name in ("comparison_svg", "comparison_file"):
        monkeypatch.setattr(f"worker.plots.comparison_drawing.{name}", lambda *_, **__: b"drawn")
    lab = create_lab(instructor, course, "Lab", variants=VARIANTS, parts=[STEP, *PARTS[2:]]).lab
    untried, teamed = (
        create_lab(instructor, course, title, variants=VARIANTS, parts=PARTS[4:], **IN_PAIRS).lab
        for title in ("Untried", "Teamed")
    )
    step, _task, report, viva = parts_of(lab)
    upload = hand_in_lab(
        student,
        lab,
        source="x = 1",
        answers={step.pk: {"x1_1": "1", "x1_2": "2"}},
        attachments={report.pk: SimpleUploadedFile("report.pdf", b"%PDF")},
    )
    runs.finish(runs.claim(upload.submissions.get().current_run_id), make_report())
    world |= {
        "lab": lab.pk,
        "untried-lab": untried.pk,
        "lab-team": create_team(student, teamed).pk,
        "team-code": create_team(instructor, untried).code,
        "classmate": other_student.pk,
        "part": viva.pk,
        "kind": "hand",
        "number": 1,
        "lab-upload": upload.pk,
        "lab-attachment": upload.attachments.get().pk,
        "format": "pdf",
        "lab-plot": "paths",
    }
