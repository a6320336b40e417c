"""The ten traps of docs/developer/lti.md, by their numbers there."""

import csv
import time
from datetime import datetime, timedelta

import pytest
from django.core import mail
from django.test import Client
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, Role
from assignments.deadlines.actions import override_score
from assignments.gradebook.export import export_gradebook
from assignments.labs.actions import create_lab
from assignments.lti.models import LtiMark
from assignments.lti.platforms.actions import register_platform
from assignments.notices.mailing import send_owed
from assignments.publishing.actions import edit_assignment
from assignments.uploads.actions import submit
from grader.middleware import POLICY
from tests.assignments.labs.samples import PARTS
from tests.assignments.lti.visits import FRAME, Visit, hidden, member, picker, said
from tests.lms import ASSISTANT, CLAIM, GRADES, INSTRUCTOR, LEARNER, VOCABULARY, Answer


def test_trap_1_cookies_do_not_come_with_the_launch(lms, context, assignment):
    visit = Visit(lms, "ann", name="golden-section").launch()
    assert visit.path == assignment.get_absolute_url()
    (cookie,) = visit.login.cookies.values()
    assert (cookie["samesite"], cookie["httponly"], cookie["path"]) == ("Lax", True, "/lti/")
    assert visit.browser.cookies["sessionid"]["samesite"] == "Lax"


def test_trap_1_a_frame_with_no_cookies_is_offered_a_window(lms, context, assignment):
    page = Visit(lms, "ann", name="golden-section").launch(FRAME).page
    assert 'target="_blank"' in said(page)
    form, window = {"ticket": hidden(page, "ticket")}, Client(enforce_csrf_checks=True)
    foreign = window.post("/lti/window/", form, headers={"Origin": lms.url})
    assert foreign.status_code == 400
    opened = window.post("/lti/window/", form, headers={"Origin": "http://testserver"}, follow=True)
    assert opened.request["PATH_INFO"] == assignment.get_absolute_url()
    assert Client().post("/lti/window/", form).status_code == 400


def test_trap_1_the_picker_needs_no_session(lms, platform):
    visit = picker(lms).choose("create", create__title="New", create__time_zone="UTC")
    assert [each["title"] for each in visit.choose("pick", name="dichotomy").picked()]
    assert not visit.page.cookies and not visit.is_in


def test_trap_2_our_own_csp_lets_the_platform_frame_and_take_the_answer(lms, context, assignment):
    visit = picker(lms)
    asking, answering = visit.page, visit.choose("pick", name="golden-section").page
    for page, targets in ((asking, "'self'"), (answering, f"'self' {lms.url}")):
        assert page["Content-Security-Policy"] == POLICY.replace(
            "form-action 'self'", f"form-action {targets}"
        ).replace("frame-ancestors 'none'", f"frame-ancestors {lms.url}")
        assert "X-Frame-Options" not in page


def test_trap_3_score_timestamps_rise_by_whole_seconds(lms, ann, score, tend):
    began = timezone.now() - timedelta(milliseconds=1)
    for points in (10, 20, 30):
        score(ann, points)
        tend()
    stamps = [datetime.fromisoformat(each["timestamp"]) for _path, each in lms.scores]
    assert [each["scoreGiven"] for _path, each in lms.scores] == [10, 20, 30]
    assert (
        began <= stamps[0] <= stamps[1] - timedelta(seconds=1) <= stamps[2] - timedelta(seconds=2)
    )


def test_trap_3_a_mark_that_was_too_old_is_tried_again(lms, ann, score, tend):
    lms.interfere = lambda r: r.path.endswith("scores") and Answer(400, b"timestamp is too old")
    score(ann, 50)
    tend()
    lms.interfere = lambda request: None
    tend()
    assert lms.gradebook("golden-section") == {"ann": (50, 100)}


def test_trap_4_a_score_has_no_side_effects(lms, context, instructor, assignment, ann, score, tend):
    score(instructor, 100)
    submit(ann, assignment, "waiting.py", b"x = 0")
    tend("marks")
    assert lms.scores == []
    submission = score(ann, 0)
    tend()
    tend("marks")
    ((_path, sent),) = lms.scores
    assert sent.pop("timestamp")
    assert sent == {
        **{"userId": "ann", "scoreGiven": 0, "scoreMaximum": 100},
        **{"activityProgress": "Completed", "gradingProgress": "FullyGraded"},
        "submission": {"submittedAt": submission.submitted_at.isoformat(timespec="milliseconds")},
        "https://canvas.instructure.com/lti/submission": {"new_submission": False},
    }


@pytest.mark.parametrize("status", [400, 422])
def test_trap_4_a_refused_score_is_not_tried_again(lms, ann, score, tend, status):
    lms.interfere = lambda r: r.path.endswith("scores") and Answer(status, b"Not gradable")
    score(ann, 50)
    tend()
    tend("marks", "columns")
    assert len(lms.asked("scores")) == 1
    assert LtiMark.objects.get().detail == f"HTTP {status}: Not gradable"


@pytest.mark.parametrize(("ahead", "is_let_in"), [(2, True), (50, True), (600, False)])
def test_trap_5_clock_skew(lms, context, ahead, is_let_in):
    times = {"iat": time.time() + ahead, "nbf": time.time() + ahead, "exp": time.time() + 900}
    assert Visit(lms, "ann", claims=times).launch().is_in == is_let_in


def test_trap_6_no_e_mail_or_name(settings, lms, context, instructor, course, assignment, tend):
    settings.OPTGRADE_SENDS_MAIL = True
    first, second = (Visit(lms, who, name="golden-section").launch() for who in ("a", "b"))
    assert first.user != second.user == Visit(lms, "b").launch().user
    override_score(instructor, assignment, first.user, score=70, comment="Seen")
    tend()
    assert lms.gradebook("golden-section") == {"a": (70, 100)}
    assert first.user.notices.exists() and send_owed() == 0
    Client().post("/password/", {"email": first.user.email})
    assert mail.outbox == []

    def exported(layout):
        text = b"".join(export_gradebook(instructor, course, layout).chunks).decode("utf-8-sig")
        return list(csv.reader(text.splitlines()))[1:]

    assert {row[1]: row[4] for row in exported("csv")} == {
        first.user.email: "70",
        second.user.email: "",
    }
    assert exported("moodle") == []
    first.browser.post("/account/", {"form": "profile", "full_name": "Sample chosen"})
    assert first.user.full_name == "Sample chosen"


def test_trap_6_an_address_alone_opens_no_account(lms, context, instructor, outsider):
    visit = Visit(lms, "mallory", claims={"email": outsider.email.upper()}).launch()
    assert not visit.is_in and not visit.choose("join").is_in
    assert visit.choose("apart").user not in (instructor, outsider)
    assert not visit.user.has_address


def test_trap_7_paged_rosters(lms, context, course, tend):
    lms.members = [member(f"s{number}") for number in range(120)]
    assert tend("roster").roster_outcome["added"] == 120
    assert len(lms.asked("members")) == 3
    assert course.enrolments.filter(role=Role.STUDENT).count() == 120


@pytest.mark.parametrize(
    ("second_page", "problem"),
    [
        (Answer(403, b"403 Forbidden (Rate Limit Exceeded)"), "busy"),
        (Answer(429), "busy"),
        (Answer(200, []), "unreadable"),
        (Answer(200, b'{"members": [', {"Content-Length": 99}), "unreachable"),
    ],
)
def test_trap_7_nobody_is_removed_after_a_partial_read(
    lms, course, ann, tend, second_page, problem
):
    lms.members = [*(member(f"s{number}") for number in range(50)), member("ann")]
    lms.interfere = lambda request: "From" in request.query and second_page
    assert tend("roster").roster_problem == problem
    assert course.enrolments.filter(user=ann).exists()


def test_trap_8_line_item_urls_keep_their_query(lms, ann, score, tend):
    score(ann, 87)
    tend()
    (sent,) = lms.asked("scores")
    assert (sent.path, sent.query) == ("/term-1/items/golden-section/scores", {"type_id": "7"})


def test_trap_8_a_column_is_found_before_anybody_has_clicked(
    lms, context, instructor, assignment, tend
):
    (item,) = picker(lms).choose("pick", name="golden-section").picked()
    lms.column(item["lineItem"]["resourceId"])
    lms.members = [member("ann", email="ann@example.com")]
    tend("roster")
    override_score(
        instructor, assignment, User.objects.get(email="ann@example.com"), score=60, comment="Seen"
    )
    Visit(lms, "teacher", [INSTRUCTOR], {GRADES: None}).launch()
    tend()
    assert lms.gradebook("golden-section") == {"ann": (60, 100)}


def test_trap_9_the_issuer_names_no_institution(lms, instructor, course, ann):
    register_platform(instructor, **lms.registration("second"))
    other = Visit(lms, "ann", [INSTRUCTOR], client_id="second").launch()
    other.choose("create", create__title="Theirs", create__time_zone="UTC")
    assert other.user != ann and not other.opens(course)
    redeployed = Visit(lms, "ann", claims={CLAIM + "deployment_id": "2:new"}).launch()
    assert redeployed.user == ann and redeployed.opens(course)


@pytest.mark.parametrize(
    ("roles", "role"),
    [
        ([INSTRUCTOR, ASSISTANT], "assistant"),
        ([ASSISTANT], "assistant"),
        (["Instructor", "TeachingAssistant"], "assistant"),
        ([LEARNER, f"{VOCABULARY}institution/person#Instructor"], "student"),
        ([LEARNER, ASSISTANT], "student"),
        (["Instructor"], "instructor"),
        ([f"{VOCABULARY}system/person#Administrator", f"{VOCABULARY}membership#Mentor"], None),
    ],
)
def test_trap_9_roles_overlap(lms, context, course, instructor, roles, role):
    Visit(lms, "somebody", roles).launch()
    assert course.enrolments.exclude(user=instructor).values_list("role", flat=True).first() == role


def test_trap_10_course_copies(lms, context, instructor, course, assignment, tend):
    lab = create_lab(instructor, course, "Лабораторна 1", parts=PARTS[4:]).lab.assignment
    edit_assignment(instructor, lab, published_at=timezone.now())
    visit = picker(lms)
    names = list(visit.page.context["choices"].assignments)
    links = [each["custom"]["assignment"] for each in visit.choose("pick", name=names).picked()]
    edit_assignment(instructor, lab, title="Renamed")

    early = Visit(lms, "ann", context="term-2", name=links[0]).launch()
    assert "has not set this course up" in said(early.page) and not early.is_in
    history = {CLAIM + "custom": {"context_history": "term-0, term-1"}}
    teacher = Visit(lms, "teacher", [INSTRUCTOR], history, context="term-2").launch()
    assert teacher.page.context["last_term"] == course
    teacher.choose(
        "copy", copy__course=course.pk, copy__title="Next term", copy__days=0, copy__weeks=0
    )

    copy = Course.objects.get(title="Next term")
    for name, copied in zip(links, copy.assignments.marked(), strict=True):
        student = Visit(lms, "ann", context="term-2", name=name).launch()
        assert student.path == copied.get_absolute_url() and not student.opens(course)
    override_score(instructor, copied, student.user, score=50, comment="Seen")
    tend()
    assert (lms.gradebook(name, "term-2"), lms.gradebook(name)) == ({"ann": (1, 2)}, {})
