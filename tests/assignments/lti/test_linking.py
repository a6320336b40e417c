"""An instructor's first launch, and picking."""

import pytest
from django.test import Client

from assignments.archiving.actions import set_archived
from assignments.courses.models import Course
from assignments.labs.actions import create_lab
from assignments.lti import actions
from assignments.lti.models import LtiContext
from assignments.lti.names import keep_name, named_assignments
from assignments.publishing.actions import edit_assignment
from assignments.publishing.models import Assignment
from assignments.resits.actions import add_resit
from tests.assignments.labs.samples import PARTS
from tests.assignments.lti.visits import Visit, hidden, picker, said
from tests.lms import ASSISTANT, CLAIM, INSTRUCTOR, LEARNER, PICKING

pytestmark = pytest.mark.slow

NEW = {"create__title": "New", "create__time_zone": "Europe/Kyiv"}


def test_a_first_launch_creates_one_course_and_gives_no_other_right(lms, platform):
    first, second = (Visit(lms, who, [INSTRUCTOR]).launch() for who in ("one", "two"))
    assert "required" in said(first.choose("create").page)
    first.choose("create", **NEW)
    second.choose("create", **NEW)
    course = Course.objects.get()
    assert first.opens(course) and second.opens(course) and course.time_zone == "Europe/Kyiv"
    assert not (first.user.can_create_courses or first.user.is_administrator)


def test_only_ones_own_course_can_be_linked_or_copied(
    lms, platform, course, instructor, outsider, password
):
    visit = Visit(lms, "teacher", [INSTRUCTOR], {"email": instructor.email}).launch()
    for _attempt in ("unknown", "as another"):
        visit.choose("link", link__course=course.pk)
        visit.choose("copy", copy__course=course.pk, copy__title="Stolen", copy__weeks=1)
        assert not LtiContext.objects.exists()
        visit.sign_in(outsider.email, password)
    visit.sign_in(instructor.email, password).choose("link", link__course=course.pk)
    assert LtiContext.objects.get().course == course and course.enrolments.count() == 1


def test_the_picker_sends_an_instructor_to_a_window_to_sign_in(
    lms, platform, course, instructor, password
):
    frame, window = picker(lms), Visit(lms, "teacher")
    window.arrival = window.browser.post(
        "/lti/window/", {"ticket": hidden(frame.page, "ticket")}
    ).url
    window.sign_in(instructor.email, password).choose("link", link__course=course.pk)
    assert "choose Continue" in window.read_on()
    assert frame.choose("").page.context["course"] == course


def test_picking_gives_links_and_columns_in_points(lms, context, instructor, course, assignment):
    edit_assignment(instructor, assignment, points=7.5)
    Assignment.objects.create(course=course, task_slug="own-cubic", title="Own", points=0)
    visit = picker(lms, claims=lms.picking(data="opaque"))
    task, own, new = visit.choose("pick", name=["golden-section", "own-cubic", "newton"]).picked()
    assert task == {
        **{"type": "ltiResourceLink", "title": "Golden section"},
        "url": "http://testserver/lti/launch/?assignment=golden-section",
        "custom": {"assignment": "golden-section", "context_history": "$Context.id.history"},
        "window": {"targetName": "_blank"},
        "lineItem": {
            "label": "Golden section",
            "scoreMaximum": 7.5,
            "resourceId": "golden-section",
        },
    }
    assert "lineItem" not in own and new["lineItem"]["scoreMaximum"] == 100
    assert course.assignments.get(task_slug="newton").state == "open"
    assert (visit.answer[PICKING + "data"], visit.answer[CLAIM + "deployment_id"]) == (
        "opaque",
        "1",
    )


def test_what_cannot_be_picked(lms, context, course, assignment):
    single = picker(lms, claims=lms.picking(accept_multiple=False))
    assert "one link at a time" in said(single.choose("pick", name=["newton", "dichotomy"]).page)
    assert "from the list" in said(single.choose("pick", name="\0").page)
    assert single.choose("cancel").picked() == []
    helper = picker(lms, "helper", [ASSISTANT])
    assert "from the list" in said(helper.choose("pick", name="newton").page)
    assert helper.choose("pick", name="golden-section").picked()
    assert picker(lms, "ann", [LEARNER]).page.status_code == 400
    assert (
        picker(lms, claims=lms.picking(deep_link_return_url="javascript:1")).page.status_code == 400
    )
    assert course.assignments.count() == 1


def test_a_students_ticket_opens_no_picker(lms, context):
    page = Visit(
        lms, "ann", claims=lms.picking() | {CLAIM + "message_type": "LtiResourceLinkRequest"}
    )
    ticket = hidden(page.launch({"Sec-Fetch-Dest": "iframe"}).page, "ticket")
    assert Client().post("/lti/pick/", {"ticket": ticket}).status_code == 400


def test_names_are_distinct_and_outlast_edits(instructor, course, assignment):
    first, second = (create_lab(instructor, course, n, parts=PARTS[4:]).lab for n in "12")
    Assignment.objects.filter(task_slug="").update(title="Lab")
    resit = add_resit(instructor, assignment)
    names = {each.pk: name for name, each in named_assignments(course).items()}
    assert len(set(names.values())) == 4 and names[resit.pk] == "golden-section.resit"
    keep_name(second.assignment, names[second.pk])
    first.assignment.delete()
    edit_assignment(instructor, second.assignment, title="Renamed")
    assert named_assignments(course)[names[second.pk]].pk == second.pk


def test_an_archived_course_is_unlinked_to_make_way_for_its_copy(lms, platform):
    teacher = Visit(lms, "teacher", [INSTRUCTOR]).launch().choose("create", **NEW)
    old = Course.objects.get()
    set_archived(teacher.user, old, True)
    teacher.browser.post(f"/courses/{old.pk}/platform/unlink/")
    teacher.launch().choose("copy", copy__course=old.pk, copy__title="Again", copy__weeks=52)
    assert LtiContext.objects.get().course.title == "Again" and teacher.opens(old)


def test_unlinking_closes_the_course_to_a_joined_accounts_launch(lms, context, instructor, course):
    visit = Visit(lms, "teacher", [INSTRUCTOR]).launch()
    actions.unlink(instructor, context)
    assert not visit.opens(course) and course.enrolments.count() == 1
