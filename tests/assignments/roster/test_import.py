import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assignments.accounts.models import User
from assignments.courses.models import AuditEvent, Role
from assignments.roster.actions import import_roster
from assignments.roster.reading import read_roster

ROSTER = "Email,Name,Group,ID\na@example.com,Sample A,G1,007\nb@example.com,Sample B,G2,008\n"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab (1)
,,,,,Manual Posting
    Points Possible,,,,,100
"A, Sample",41,007,login-a,G1,
"Student, Test",49,,9f2c,G1,
"""


@pytest.fixture
def load(instructor, course):
    return lambda text, **options: import_roster(
        instructor, course, read_roster(text.encode(), **options)
    )


def test_import_is_repeatable(load, course):
    assert load(ROSTER).counts["new"] == 2
    assert load(ROSTER).counts["unchanged"] == 2
    assert load(ROSTER.replace("00", "")).counts["unchanged"] == 2
    assert AuditEvent.objects.filter(action="roster.import").count() == 1
    assert not User.objects.get(email="a@example.com").has_usable_password()
    plan = load("Email,Name,Group,ID\nA@example.com,Sample Z,G3,")
    assert (plan.counts["changed"], plan.absent) == (1, 1)
    saved = course.enrolments.get(user__email="a@example.com")
    assert (saved.user.full_name, saved.group, saved.id_number) == ("Sample Z", "G3", "007")


def test_staff_and_accounts_in_use_are_left_alone(load, course, assistant, student, password):
    plan = load(f"Email,Name\n{assistant.email},Other\n{student.email},Other")
    assert [step.status for step in plan.steps] == ["staff", "unchanged"]
    assert course.enrolments.get(user=assistant).role == Role.ASSISTANT
    student.refresh_from_db()
    assert student.full_name == "Sample student 1"
    assert student.check_password(password)


def test_one_bad_row_saves_nothing(load):
    with pytest.raises(ValidationError, match=r"Row 4: The ID “007” already belongs to a@"):
        load(ROSTER + "c@example.com,Sample C,G1,007")
    assert User.objects.count() == 1


def test_canvas_rows_match_by_id_or_take_a_domain(load, course):
    with pytest.raises(ValidationError, match=r"Row 4: .* Give the e-mail domain"):
        load(CANVAS)
    entry = read_roster(CANVAS.encode(), domain="example.com").entries[0]
    assert (entry.email, entry.full_name) == ("login-a@example.com", "Sample A")
    load(ROSTER)
    assert load(CANVAS).counts == {"new": 0, "changed": 1, "unchanged": 0, "staff": 0}
    assert course.enrolments.get(canvas_id="41").user.email == "a@example.com"


def test_assistants_may_not_import(assistant, course):
    with pytest.raises(PermissionDenied):
        import_roster(assistant, course, read_roster(ROSTER.encode()))


def test_a_large_roster_needs_no_query_per_row(load, course, django_assert_max_num_queries):
    with django_assert_max_num_queries(100):
        load("Email\n" + "".join(f"s{n}@example.com\n" for n in range(3000)))
    assert course.enrolments.count() == 3001


def test_page_previews_and_then_imports(client, instructor, course):
    client.force_login(instructor)
    url = reverse("course-roster-import", args=[course.pk])
    bad = client.post(url, {"file": SimpleUploadedFile("r.csv", b"Email\n<b>")})
    assert "Row 2: “&lt;b&gt;” is not" in bad.text
    assert "expired" in client.post(url, {"previewed": "stale"}).text
    preview = client.post(url, {"file": SimpleUploadedFile("r.csv", ROSTER.encode())})
    assert "New: 2" in preview.text
    assert course.enrolments.count() == 1
    done = client.post(url, {"previewed": preview.context["previewed"]})
    assert done.url == reverse("course-people", args=[course.pk])
    assert course.enrolments.count() == 3
    moved = SimpleUploadedFile("r.csv", ROSTER.replace("G2", "G3").encode())
    assert (
        'Group:</span> <del class="muted">G2</del> → G3' in client.post(url, {"file": moved}).text
    )
