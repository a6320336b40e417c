"""The labs' sample lab, for teams of up to three that students may form."""

import pytest

from assignments.labs.team_rules import change_team_rules
from assignments.teaming.actions import create_team
from tests.assignments.labs.conftest import api, grade, lab, parts, send, unvetted  # noqa: F401


@pytest.fixture(autouse=True)
def in_teams(instructor, lab):  # noqa: F811
    change_team_rules(instructor, lab, 3, students_form_teams=True)


@pytest.fixture
def mate(other_student):
    return other_student


@pytest.fixture
def third(join, mate):
    return join("student 3")


@pytest.fixture
def team(instructor, lab, student, mate):  # noqa: F811
    return create_team(instructor, lab, "Pair", [student.pk, mate.pk])
