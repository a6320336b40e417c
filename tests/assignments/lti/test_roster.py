import pytest

from assignments.courses.actions import enrol
from assignments.courses.models import Enrolment
from tests.assignments.lti.visits import Visit, member, said
from tests.lms import ASSISTANT, INSTRUCTOR, Answer

pytestmark = pytest.mark.slow

TEACHER = member("teacher", [INSTRUCTOR])


def answering(*pages):
    """With these in turn, and then with the last again."""
    left = list(pages)
    return lambda r: r.path.endswith("members") and (left.pop(0) if left[1:] else left[0])


def test_a_leaver_keeps_their_work_and_finds_their_group_again(
    lms, instructor, course, ann, student, score, tend
):
    enrol(instructor, course, ann.email, group="A")
    score(ann, 80)
    session = Visit(lms, "ann").launch()
    lms.members = [TEACHER, member("ann", status="Inactive")]
    assert tend("roster").roster_outcome["removed"] == 1
    assert {each.user for each in course.enrolments.all()} == {instructor, student}
    assert not session.opens(course) and ann.submissions.count() == 1
    lms.members = [TEACHER, member("ann")]
    tend("roster")
    assert course.enrolments.get(user=ann).group == "A"
    assert lms.gradebook("golden-section") == {"ann": (80, 100)}


def test_staff_ask_for_a_reading_and_see_its_outcome(lms, instructor, course, ann, tend, client):
    lms.members = [
        member("ann", [INSTRUCTOR, ASSISTANT]),
        member("bob", given_name="Sample", family_name="Bob", email="BOB@example.com"),
        member("twin", email="bob@example.com", lis_person_sourcedid="007"),
        member("parent", ["Mentor"]),
    ]
    client.force_login(instructor)
    page = client.post(f"/courses/{course.pk}/platform/roster/", follow=True)
    assert "about to be read" in said(page)
    tend()
    page = said(client.get(f"/courses/{course.pk}/platform/"))
    assert "Listed: 3. New: 2. Changed: 1. Removed: 0." in page and "list them so: 1" in page
    assert course.enrolments.get(user__email="bob@example.com").user.full_name == "Sample Bob"
    assert not course.enrolments.get(id_number="007").user.has_address
    events = course.events.count()
    tend("roster")
    assert course.events.count() == events


@pytest.mark.parametrize(
    "pages",
    [
        [Answer(200, {"members": []})],
        [Answer(200, {"members": [TEACHER, {"name": "No id"}]})],
        [Answer(200, {"members": [TEACHER, {"user_id": "ann", "roles": "Learner"}]})],
        [Answer(200, {"members": [TEACHER]}, {"Link": "<members>; rel=next"})],
        [Answer(200, {"members": [TEACHER]}), Answer(200, {"members": [TEACHER, member("ann")]})],
    ],
    ids=["empty", "no id", "no list of roles", "endless", "slipped between pages"],
)
def test_a_doubtful_reading_removes_nobody(lms, course, ann, tend, pages):
    lms.interfere = answering(*pages)
    tend("roster")
    assert course.enrolments.filter(user=ann).exists()


@pytest.mark.parametrize(
    "link",
    ["<?a=1>; rel=prev, <?page=2>; rel=next", '<?page=2>; type="a/b"; REL="last next"'],
)
def test_a_next_link_is_found_however_it_is_written(lms, context, tend, link):
    first = Answer(200, {"members": [member("a")]}, {"link": link})
    lms.interfere = answering(first, Answer(200, {"members": [member("b")]}))
    assert tend("roster").roster_outcome["listed"] == 2
    assert lms.asked("members")[1].query == {"page": "2"}


def test_a_name_and_an_address_that_come_later_are_taken(lms, context, tend):
    user = Visit(lms, "ann").launch().user
    lms.members = [member("ann", name="Sample ann", email="ann@example.com")]
    tend("roster")
    assert (
        Enrolment.objects.get(user__email="ann@example.com", user__full_name="Sample ann").user
        == user
    )
