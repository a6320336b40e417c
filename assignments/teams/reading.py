"""Who works with whom. A `lab` is a `Lab` or its assignment, which have one id."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import Model, Prefetch, QuerySet

from assignments.accounts.models import User
from assignments.teams.models import Membership, Team


def team_of(lab: Model, person: User) -> Team | None:
    own = Membership.objects.filter(assignment=lab.pk, student=person)
    return with_members(Team.objects.filter(pk__in=own.values("team"))).first()


def teammates_of(lab: Model, person: User) -> list[User]:
    """The whole team, `person` included, in the order of joining. With no team, `person` alone."""
    team = team_of(lab, person)
    return team.members if team else [person]


def teams_by_student(lab: Model, people: Iterable[int] | None = None) -> dict[int, Team]:
    found = Membership.objects.filter(assignment=lab.pk).select_related("team")
    found = found if people is None else found.filter(student__in=people)
    return {each.student_id: each.team for each in found}


def line_ups(
    labs: Collection[int], people: Iterable[int] | None = None
) -> list[tuple[int, list[int]]]:
    """For each team, or each that has one of `people`: its lab's id and its members' ids."""
    found = Membership.objects.filter(assignment__in=labs)
    if people is not None:
        found = found.filter(team__in=found.filter(student__in=people).values("team"))
    members = defaultdict(list)
    for lab, team, student in found.values_list("assignment", "team", "student"):
        members[lab, team].append(student)
    return [(lab, students) for (lab, _team), students in members.items()]


def with_members(teams: QuerySet[Team]) -> QuerySet[Team]:
    members = Membership.objects.select_related("student")
    return teams.prefetch_related(Prefetch("memberships", members))
