import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assignments.deadlines.actions import override_score
from assignments.grading import runs, tasks
from assignments.labs.actions import publish_ready_lab
from assignments.labs.answers import right_answers
from assignments.labs.marks import give_mark
from assignments.labs.models import Lab
from assignments.labs.parts import parts_of
from assignments.publishing.customising import read_tests
from assignments.submissions.models import LabUpload
from assignments.uploads.labs import hand_in_lab
from assignments.uploads.limits import MAX_ATTACHED_BYTES, MAX_REQUEST_BYTES
from reference.catalogue import get_task
from reference.refusal import Refusal
from reference.text import say
from tests.assignments.access.routes import text_of
from tests.assignments.labs.samples import FUNCTIONS, PARTS, RIGHT, VARIANTS, variants_of

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def page(client):
    def page(user, route, *args, data=None, query=""):
        client.force_login(user)
        url = reverse(route, args=args) + query
        return client.get(url, follow=True) if data is None else client.post(url, data, follow=True)

    return page


@pytest.fixture
def needs_more_calls(monkeypatch):
    def vet(task, changes):
        if (changes.limits.calls or 0) < 120_000:
            raise Refusal(say("Too few calls."), "limits", {"calls": 120_000})
        return []

    monkeypatch.setattr("assignments.publishing.vetting.vet", vet)


def test_a_lab_through_the_api(api, unvetted, course, instructor, student, assignment):
    staff, own = api(instructor), api(student)
    body = {"course": course.pk, "title": "Lab", "variants": VARIANTS, "parts": PARTS}
    created = staff.post("/api/v1/labs/", body).json()
    url = f"/api/v1/labs/{created['id']}/"
    assert (created["state"], created["points"], created["variant_count"]) == ("open", 20, 3)
    assert staff.put(f"{url}students/{student.pk}/", {"variant": 2}).status_code == 200

    report = f"{url}parts/{created['parts'][3]['id']}/"
    assert staff.patch(report, {"title": "Text"}, format="multipart").json()["takes_file"]

    seen = own.get(url).json()
    numbers = seen["parts"][0]
    assert (seen["variant"]["number"], numbers["question"]) == (2, None)
    assert [blank["name"] for blank in numbers["blanks"]] == ["x_1", "x_2"]
    assert "## Variant 2" in own.get(f"{url}statement/").content.decode()
    starter = {}
    exec(own.get(f"{url}starter/").content, starter)
    assert {get_task(each).function for each in ("newton", "gradient-splitting")} <= starter.keys()

    form = {
        "file": SimpleUploadedFile("lab.py", b"x = 1"),
        "answers": json.dumps({numbers["id"]: {"x_1": 2, "x_2": "6/2"}}),
        "attachment": SimpleUploadedFile("page.html", MARKUP.encode(), "text/html"),
    }
    upload = own.post(f"{url}uploads/", form, format="multipart").json()
    assert [(each["state"], each["earned"]) for each in upload["parts"]] == [
        *(("done", 4), ("waiting", None), ("waiting", None)),
        *(("awaits-marking", None), ("awaits-marking", None)),
    ]
    sent = own.get(f"/api/v1/lab-attachments/{upload['parts'][3]['attachment']['id']}/")
    assert (sent.content, sent["Content-Type"]) == (MARKUP.encode(), "application/octet-stream")
    assert sent["Content-Disposition"].startswith("attachment")
    assert sent["X-Content-Type-Options"] == "nosniff"

    def listed(query=""):
        return [each["task"] for each in own.get(f"/api/v1/assignments/{query}").json()["results"]]

    assert listed() == ["golden-section", ""]
    assert listed(f"?part_of={seen['id']}") == ["gradient-splitting", "newton"]
    assert (listed("?task=newton"), listed("?task=newton&in_labs=1")) == ([], ["newton"])
    direct = {"assignment": seen["parts"][2]["assignment"], "source": "x"}
    assert f"{url}uploads/" in own.post("/api/v1/submissions/", direct).json()["assignment"][0]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"answers": "{"}, "answers"),
        ({"answers": [1]}, "answers"),
        ({"answers": {"x_1": {"x_1": "1"}}}, "answers"),
        ({"answers": {"9" * 18: {"x_1": "1"}}}, "answers"),
        ({"answers": {"1": {"x_1": None}}}, "answers"),
        ({"source": "x", "attachment_part": [1]}, "attachment_part"),
        ({}, "non_field_errors"),
    ],
)
def test_a_bad_upload_is_named(api, lab, student, body, field):
    response = api(student).post(f"/api/v1/labs/{lab.pk}/uploads/", body)
    assert (response.status_code, list(response.json())) == (400, [field])


def test_the_size_guard_has_room_for_attachments(api, lab, student):
    def status(url, size):
        return (
            api().generic("POST", url, b"0" * size, "multipart/form-data; boundary=x").status_code
        )

    url, most = f"/api/v1/labs/{lab.pk}/uploads/", MAX_REQUEST_BYTES + MAX_ATTACHED_BYTES
    assert [status(url, most), status(url, most + 1)] == [401, 413]
    assert status("/api/v1/submissions/", most) == 413
    form = {"attachment": SimpleUploadedFile("a.pdf", b"0" * (MAX_ATTACHED_BYTES + 1))}
    assert "15 MB" in api(student).post(url, form, format="multipart").json()["attachment"][0]


def test_the_form_hands_in_and_the_report_explains(page, lab, parts, grade, student, instructor):
    assert "Variant 1" in text_of(page(student, "lab", lab.pk))
    x1, x2 = (f"answer-{parts.numbers.pk}-{name}" for name in ("x_1", "x_2"))
    refused = page(student, "lab", lab.pk, data={x1: "one", "source": "kept = 1"})
    assert refused.context["form"].errors.keys() == {x1} and "kept = 1" in text_of(refused)

    pdf = {f"attachment-{parts.report.pk}": SimpleUploadedFile(f"{MARKUP}.pdf", b"%PDF")}
    waiting = page(student, "lab", lab.pk, data={x1: "-1", x2: "1", "source": "x", **pdf})
    assert "hx-trigger" in text_of(waiting)
    upload = grade(LabUpload.objects.get(), 100, 40)
    polled = text_of(waiting.client.get(upload.get_absolute_url(), headers={"HX-Request": "true"}))
    assert 'id="result"' in polled and "<html" not in polled and "hx-trigger" not in polled
    give_mark(instructor, parts.report, student, [2, 1], f"Tidy {MARKUP}")
    shown = text_of(page(student, "lab-upload", upload.pk))
    assert '<span id="score">14</span>' in shown and "Awaits marking" in shown
    assert "Tidy" in shown and MARKUP not in shown and "hx-trigger" not in shown
    override_score(instructor, lab.assignment, student, 35, "Copied")
    shown = text_of(page(student, "lab-upload", upload.pk))
    assert '<span id="score">7</span>' in shown and "Copied" in shown

    editor = page(student, "assignment", parts.newton.task_id)
    assert f'name="tasks" value="{parts.newton.pk}"' in text_of(editor)
    page(student, "lab", lab.pk, data={"source": "y", "tasks": parts.newton.pk})
    assert LabUpload.objects.first().answers.get().typed == RIGHT[1]
    # From a page that was opened before x₁ was typed. Only x₂ is taken back.
    page(student, "lab", lab.pk, data={x1: "", f"initial-{x1}": "", x2: "", f"initial-{x2}": "1"})
    assert LabUpload.objects.first().answers.get().typed == {"x_1": "-1"}


def test_an_instructor_builds_a_lab_on_the_pages(page, unvetted, course, instructor, student):
    page(instructor, "lab-create", course.pk, data={"title": "Own"})
    lab = Lab.objects.get()
    formula = {"formula": "x1^2 + a*x2^2 + x1", "parameters": "a = n + 1", "place": "1, n"}
    data = {f"formula-{name}": value for name, value in (formula | {"count": 4, "seed": 0}).items()}
    shown = page(instructor, "lab-variants", lab.pk, data=data, query="?as=formula")
    assert shown.context["form"].initial["parameters"] == "a = n + 1"
    added = {
        "numbers": {"title": "Steps", "points": 2, "kind": "steepest-descent", "tolerance": 0.01},
        "task": {"points": 3, "task": "newton"},
        "hand": {"title": "Report", "rubric": "Plots: 1,5\r\nText: 2", "takes_file": "on"},
    }
    for kind, fields in added.items():
        page(instructor, "lab-part-add", lab.pk, kind, data=fields)
    for part in parts_of(lab):
        form = page(instructor, "lab-part", lab.pk, part.pk).context["form"]
        unchanged = {each.name: each.value() for each in form if each.value() not in (None, False)}
        assert page(instructor, "lab-part", lab.pk, part.pk, data=unchanged).redirect_chain
    assert not course.events.filter(action="labs.edit_part")
    page(instructor, "assignment-state", lab.pk, data={"move": "publish"})
    page(instructor, "lab-students", lab.pk, data={f"variant-{student.pk}": 4})
    shown = page(student, "lab", lab.pk)
    assert (shown.context["assignment"].points, shown.context["variant"].start) == (8.5, (1, 4))


def test_every_page_that_meets_a_lab_works(
    page, api, lab, parts, send, grade, course, instructor, student
):
    for _attempt in range(3):
        upload = grade(send(source="x", typed=RIGHT[1], pdf=b"1"), 10, 10)
    own, task = lab.assignment.get_absolute_url(), parts.newton.task_id
    for route in ("dashboard", "findings", "attention", "scores", "submissions", "tasks", "audit"):
        assert page(instructor, f"course-{route}", course.pk).status_code == 200, route
    for route in ("edit", "statement", "tests", "regrade", "dashboard", "spread"):
        for pk in (lab.pk, task):
            assert page(instructor, f"assignment-{route}", pk).status_code == 200, route
    assert reverse("lab-parts", args=[lab.pk]) in text_of(page(instructor, "lab", lab.pk))
    assert own in text_of(page(student, "home")) and own in text_of(page(student, "client"))
    assert page(student, "assignment", lab.pk).redirect_chain == [(own, 302)]
    for pk in (lab.pk, task):
        shown = text_of(page(instructor, "student-standing", pk, student.pk))
        assert upload.get_absolute_url() in shown
    filtered = page(instructor, "course-submissions", course.pk, query=f"?assignment={lab.pk}")
    assert len(filtered.context["submissions"]) == 6
    assert page(instructor, "assignment-regrade", lab.pk, data={}).context["regrade"].total == 6

    staff = api(instructor)
    for route in ("", "statement/", "starter/", "scores/", "distribution/"):
        assert staff.get(f"/api/v1/assignments/{lab.pk}/{route}").status_code == 200, route
    for route in ("tests/", "terms/", "versions/", "draft/"):
        assert staff.get(f"/api/v1/assignments/{lab.pk}/{route}").status_code == 404, route
    base = f"/api/v1/courses/{course.pk}/"
    assert staff.get(f"{base}dashboard/").json()["current_assignments"] == [lab.pk]
    assert staff.get(f"{base}dashboard/not-started/").json()["count"] == 0
    assert staff.get(f"{base}dashboard/stuck/").json()["count"] == 2
    assert f"{student.email},5\r\n" in text_of(staff.get(f"{base}gradebook/?layout=moodle"))
    override_score(instructor, lab.assignment, student, 50, "Seen")
    assert staff.get(f"{base}dashboard/stuck/").json()["count"] == 0


def test_lists_take_no_more_queries_for_a_larger_class(page, api, lab, send, join, instructor):
    staff = api(instructor)

    def queries():
        with CaptureQueriesContext(connection) as made:
            for name in ("uploads", "students"):
                page(instructor, f"lab-{name}", lab.pk)
                staff.get(f"/api/v1/labs/{lab.pk}/{name}/")
            page(instructor, "course-submissions", lab.assignment.course_id)
            staff.get("/api/v1/submissions/")
        return sum(
            each["sql"].startswith("SELECT") and "session" not in each["sql"] for each in made
        )

    send(source="x", typed=RIGHT[1], pdf=b"1")
    few = queries()
    for number in range(4):
        send(by=join(f"late {number}"), source="x", typed=RIGHT[1], pdf=b"1")
    assert queries() == few


def test_limits_are_offered_for_a_lab(api, page, lab, parts, needs_more_calls, instructor):
    url, wanted = f"/api/v1/labs/{lab.pk}/variants/", variants_of(*FUNCTIONS[:2])
    assert api(instructor).put(url, wanted).json()["offered_limits"] == {"calls": 120_000}
    data = {"list-functions": FUNCTIONS[0], "list-place": "0, 0"}
    assert 'name="raise_limits"' in text_of(page(instructor, "lab-variants", lab.pk, data=data))
    page(instructor, "lab-variants", lab.pk, data=data | {"raise_limits": ""})
    tests = [read_tests(instructor, part.task) for part in parts_of(lab) if part.task]
    assert [(each.limits.calls, each.variants.total) for each in tests] == [(120_000, 1)] * 2


def test_limits_are_offered_for_a_single_task(api, page, assignment, needs_more_calls, instructor):
    refused = api(instructor).put(f"/api/v1/assignments/{assignment.pk}/tests/", {"eps_factor": 2})
    assert refused.json() == {"limits": ["Too few calls."], "offered_limits": {"calls": 120_000}}
    data = {f"weight_{name}": 25 for name in get_task(assignment.task_slug).weights}
    data |= {"calls": 50, "functions-TOTAL_FORMS": 0, "functions-INITIAL_FORMS": 0}
    offer = page(instructor, "assignment-tests", assignment.pk, data=data).context["offer_query"]
    page(instructor, "assignment-tests", assignment.pk, data=data | {"raise_limits": offer})
    assignment.refresh_from_db()
    assert read_tests(instructor, assignment).limits.calls == 120_000


@pytest.mark.slow
def test_the_ready_lab_is_graded_and_compared(
    settings, local_sandbox, api, course, instructor, student, other_student
):
    settings.OPTGRADE_SANDBOX = "local"
    lab = publish_ready_lab(instructor, course, "unconstrained")
    answers = {
        part.pk: {blank.name: f"{value:.4f}" for blank, value in values}
        for part, values in right_answers(instructor, lab, lab.variant(2))
    }
    solvers = (get_task(slug).reference_source() for slug in ("gradient-splitting", "newton"))
    upload = hand_in_lab(other_student, lab, source="\n".join(solvers), answers=answers)
    while run := runs.claim_next():
        tasks.grade_claimed(run)

    own, url = api(other_student), f"/api/v1/lab-uploads/{upload.pk}/"
    report = own.get(url).json()
    assert (report["variant"], report["standing"]["score"]) == (2, 75)
    assert [row["status"] for row in report["comparison"]["rows"]] == [
        "by-hand",
        "solved",
        "solved",
    ]
    assert own.get(f"{url}comparison/").content.startswith(b"%PDF")
    assert b"<svg" in own.get(f"{url}plots/paths/").content
    newton = upload.submissions.first()
    plot = f"/api/v1/submissions/{newton.pk}/runs/{newton.current_run_id}/plots/variant-2/path/"
    assert own.get(plot).status_code == 200
