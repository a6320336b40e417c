import pytest
from django.core.exceptions import ValidationError

from assignments.courses.actions import enrol, unenrol
from assignments.courses.models import Role
from assignments.labs.dealing import assign_variants, deal_variants, holders, variant_of
from assignments.labs.variant_lists import assign_from_list
from assignments.labs.variants import change_variants
from tests.assignments.labs.samples import FUNCTIONS, RIGHT, variants_of


@pytest.fixture
def people(student, other_student, join):
    return [student, other_student, join("student 3"), join("student 4")]


@pytest.fixture
def numbers(lab, instructor):
    return lambda: [each.variant for each in holders(instructor, lab)]


def test_variants_are_dealt_evenly_without_writing(lab, people, numbers):
    assert numbers() == [variant_of(lab, each) for each in people] == [1, 2, 3, 1]
    assert not lab.student_variants.exists()


def test_nobody_is_moved_by_another(lab, course, instructor, assistant, people, join, numbers):
    enrol(instructor, course, assistant.email, Role.STUDENT)
    assert numbers() == [2, 1, 2, 3, 1]
    late, later = join("late"), join("later")
    assert (variant_of(lab, late), variant_of(lab, later)) == (3, 1)
    unenrol(instructor, late.enrolments.get())
    assert variant_of(lab, later) == 1
    last = join("last")
    assign_variants(instructor, lab, {people[0].pk: 2})
    assert numbers() == [2, 2, 2, 3, 1, 1, 2]
    assert variant_of(lab, last) == 2
    assert "from 1 to 2" in course.events.first().message


def test_by_the_roster_those_who_uploaded_keep_theirs(
    lab, course, instructor, people, send, numbers
):
    assign_variants(instructor, lab, {each.pk: 3 for each in people})
    send(typed=RIGHT[3])
    course.enrolments.filter(user__in=people[2:]).update(group="B")
    assert (deal_variants(instructor, lab, "roster"), numbers()) == (2, [3, 2, 3, 1])
    assert (deal_variants(instructor, lab, "groups"), numbers()) == (2, [3, 2, 1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "student1@example.com 3\n\nSTUDENT2@example.com 1",
        "1\tSample student 1\tstudent1@example.com\t3\r\n2\tSample\tstudent2@example.com\t1",
        'Варіант;Пошта;Група\n3;"student1@example.com";2\n1;student2@example.com;2',
        "Sample <student1@example.com>, 3\n1, student2@example.com",
    ],
)
def test_a_pasted_list(lab, instructor, people, numbers, text):
    assert assign_from_list(instructor, lab, text) == 2
    assert numbers() == [3, 1, 3, 1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("nobody@example.com 1", "no address"),
        ("instructor@example.com 1", "no address"),
        ("student2@example.com 4", "from 1 to 3"),
        ("student2@example.com", "from 1 to 3"),
        ("student1@example.com 2", "earlier line"),
    ],
)
def test_a_bad_list_changes_nothing(lab, instructor, people, numbers, line, cause):
    with pytest.raises(ValidationError, match=f"Line 2: .*{cause}"):
        assign_from_list(instructor, lab, f"student1@example.com 3\n{line}")
    assert numbers() == [1, 2, 3, 1]


def test_a_new_count_moves_only_those_whose_variant_is_gone(lab, instructor, people, numbers):
    change_variants(instructor, lab, variants_of(*FUNCTIONS, FUNCTIONS[0]))
    assert numbers() == [1, 2, 3, 1]
    assert "gone: 1" in change_variants(instructor, lab, variants_of(*FUNCTIONS[:2]))[0]
    assert numbers() == [1, 2, 2, 1]
