from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.http import Http404

from assignments.courses.actions import enrol, unenrol
from assignments.labs.actions import copy_lab
from assignments.labs.dealing import variant_of
from assignments.labs.marks import give_mark
from assignments.labs.team_rules import change_team_rules
from assignments.publishing.lifecycle import make_move
from assignments.resits.actions import add_resit
from assignments.teaming import actions, many
from assignments.teams.models import Membership, Team
from assignments.teams.reading import team_of, teammates_of
from tests.assignments.labs.samples import RIGHT


def test_students_form_a_team_by_its_code(course, lab, student, mate, third):
    with pytest.raises(PermissionDenied, match="cannot put others"):
        actions.create_team(student, lab, members=[student.pk, mate.pk])
    team = actions.create_team(student, lab)
    for _click in range(2):
        actions.join_team(mate, team.code.lower().replace("-", " "))
    assert teammates_of(lab, mate) == [student, mate]
    assert variant_of(lab, mate) == 1
    with pytest.raises(PermissionDenied):
        actions.remove_member(student, team, mate.pk)
    actions.leave_team(student, team)
    assert [variant_of(lab, each) for each in (student, mate)] == [1, 2]
    with pytest.raises(ValidationError, match="No team has this code"):
        actions.join_team(third, team.code)
    actions.leave_team(mate, team)
    assert not Team.objects.exists()
    assert [each.kind for each in student.notices.all()] == ["teams.join"]
    assert [each.message for each in course.events.all()[:4]] == [
        *["Left team 1 in “Lab 1”."] * 2,
        "Joined team 1 in “Lab 1”.",
        "Made team 1 in “Lab 1”. Members: student1@example.com.",
    ]


@pytest.mark.parametrize("what", ["upload", "mark", "closing", "rule"])
def test_then_only_an_instructor_changes_a_team(
    what, instructor, assistant, lab, parts, team, student, mate, third, send
):
    {
        "upload": lambda: send(student, typed=RIGHT[1]),
        "mark": lambda: give_mark(instructor, parts.defence, student, [1], whole_team=False),
        "closing": lambda: make_move(instructor, lab.assignment, "close"),
        "rule": lambda: change_team_rules(instructor, lab, students_form_teams=False),
    }[what]()
    for change in (
        partial(actions.leave_team, mate, team),
        partial(actions.rename_team, mate, team, "Other"),
        partial(actions.delete_team, mate, team),
        partial(actions.join_team, third, team.code),
        partial(actions.add_member, assistant, team, third.pk),
    ):
        with pytest.raises((ValidationError, PermissionDenied), match="instructor"):
            change()
    actions.add_member(instructor, team, third.pk)
    assert teammates_of(lab, third) == [student, mate, third]


def test_used_attempts_cannot_be_left_behind(lab, team, third, send):
    send(third, typed=RIGHT[3])
    with pytest.raises(ValidationError, match="After a first upload"):
        actions.join_team(third, team.code)
    with pytest.raises(ValidationError, match="After a first upload"):
        actions.create_team(third, lab)


def test_the_size(instructor, course, lab, team, mate, third):
    copy = copy_lab(instructor, lab, course, title="Lab 2")
    assert (copy.team_size, copy.students_form_teams) == (3, True)
    assert not copy.assignment.teams.exists()
    change_team_rules(instructor, lab, 2)
    with pytest.raises(ValidationError, match="too large"):
        actions.add_member(instructor, team, third.pk)
    with pytest.raises(ValidationError, match="“Pair” has more members"):
        change_team_rules(instructor, lab, 1)
    actions.remove_member(instructor, team, mate.pk)
    change_team_rules(instructor, lab, 1)
    assert not Team.objects.exists()
    with pytest.raises(ValidationError, match="has no teams"):
        actions.create_team(mate, lab)


def test_a_resit_has_teams_of_those_who_are_set_it(instructor, lab, student, third):
    resit = add_resit(instructor, lab.assignment, [student.pk])
    team = actions.create_team(instructor, resit.lab, "", [student.pk])
    with pytest.raises(ValidationError, match="not a student who is set"):
        actions.add_member(instructor, team, third.pk)


def test_a_pasted_list(instructor, lab, student, mate, third):
    for text, reason in {
        "student1@example.com nobody@example.com": "Line 1: nobody@example.com is not",
        "student1@example.com\n\nstudent1@example.com": "Line 3: An earlier line",
        "student1@example.com a\0b": "plain text",
        "instructor@example.com": "not a student",
        "words": "addresses on each line",
    }.items():
        with pytest.raises(ValidationError, match=reason):
            many.teams_from_list(instructor, lab, text)
    text = "Address\tTeam\nSTUDENT1@example.com\tA\nstudent3@example.com\nstudent2@example.com\tA"
    made = many.teams_from_list(instructor, lab, text)
    assert [(str(t), t.members) for t in made] == [("A", [student, mate]), ("Team 2", [third])]
    assert many.teams_from_list(instructor, lab, text) == []
    with pytest.raises(ValidationError, match="already in “A”"):
        many.teams_from_list(instructor, lab, "student1@example.com; student3@example.com")


def test_at_random_and_as_in_another_lab(instructor, course, lab, student, send):
    send(student, typed=RIGHT[1])
    groups = {
        enrol(instructor, course, f"s{n}@example.com", group=group).user: group
        for n, group in enumerate("ABAABA")
    }
    made = [team.members for team in many.teams_at_random(instructor, lab)]
    assert sorted("".join(groups[each] for each in team) for team in made) == ["AA", "AA", "BB"]
    assert many.teams_at_random(instructor, lab) == []
    second = copy_lab(instructor, lab, course, title="Lab 2")
    assert [team.members for team in many.teams_as_in(instructor, second, lab.pk)] == made


def together(*changes):
    """How many were not refused."""
    start = Barrier(len(changes), timeout=30)

    def one(change):
        try:
            connection.ensure_connection()
            start.wait()
            change()
        except (ValidationError, Http404):
            return 0
        finally:
            connection.close()
        return 1

    with ThreadPoolExecutor(len(changes)) as pool:
        return sum(pool.map(one, changes))


@pytest.mark.django_db(transaction=True)
def test_races(instructor, course, lab, team, student, send):
    people = [enrol(instructor, course, f"s{n}@example.com").user for n in range(5)]
    assert together(*(partial(actions.join_team, each, team.code) for each in people)) == 1
    one, two, gone, _other = [each for each in people if not team_of(lab, each)]

    empty = [actions.create_team(instructor, lab) for _ in range(3)]
    joins = [partial(actions.join_team, one, each.code) for each in empty]
    assert together(*joins, partial(actions.create_team, one, lab)) == 1

    own = team_of(lab, one)
    together(partial(send, one, "x = 1"), partial(actions.join_team, two, own.code))
    assert two.credits.count() == two.memberships.count()

    leaving = partial(unenrol, instructor, gone.enrolments.get())
    together(leaving, partial(actions.add_member, instructor, own, gone.pk))
    assert not Membership.objects.filter(student=gone).exists()
