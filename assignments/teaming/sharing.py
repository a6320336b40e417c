"""What a newcomer gets and a leaver keeps. The caller has locked the lab and checked the rules.

No credit or mark is ever taken away, so a change of team loses no grade and frees no attempt.
"""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Exists, F, Max, OuterRef, Q

from assignments.courses.joining import new_code
from assignments.deadlines.personal import individual_terms, terms_for
from assignments.deadlines.terms import terms_of
from assignments.labs.dealing import pin_variant, variant_of
from assignments.labs.models import HandMark, Lab
from assignments.submissions.models import Credit
from assignments.teams.models import Membership, Team


class Plan(NamedTuple):
    name: str
    students: Sequence[int]


def make_teams(lab: Lab, plans: Sequence[Plan]) -> list[Team]:
    last = lab.assignment.teams.aggregate(last=Max("number"))["last"] or 0
    teams = Team.objects.bulk_create(
        Team(assignment=lab.assignment, number=number, name=plan.name, code=new_code())
        for number, plan in enumerate(plans, start=last + 1)
    )
    take_in(lab, [(team, plan.students) for team, plan in zip(teams, plans, strict=True)])
    return teams


def take_in(lab: Lab, newcomers: Sequence[tuple[Team, Sequence[int]]]) -> None:
    added = Membership.objects.bulk_create(
        Membership(team=team, assignment_id=lab.pk, student_id=student)
        for team, students in newcomers
        for student in students
    )
    credits = Credit.objects.filter(assignment=lab.pk, person=OuterRef("student"))
    marks = HandMark.objects.filter(team=OuterRef("team"))
    members = Membership.objects.filter(team__in={each.team_id for each in added})
    started = members.filter(Exists(credits) | Exists(marks)).values("team")
    for team in Team.objects.filter(pk__in=started):
        _pool_uploads(lab, team)
        _share_marks(team, [each.student_id for each in added if each.team_id == team.pk])


def let_go(lab: Lab, team: Team, leavers: Sequence[int], *, by_staff: bool) -> None:
    """A team goes with its last member. Otherwise its code changes, since the leavers know it."""
    members = team.members
    staying = [each.pk for each in members if each.pk not in leavers]
    if members and team.uploads.exists():
        _keep_deadline(lab, team)
        pin_variant(lab, [each.pk for each in members], variant_of(lab, members[0]))
    elif staying and by_staff:
        # Not when a student leaves: two could then part with one variant between them.
        pin_variant(lab, staying, variant_of(lab, members[0]))
    if staying:
        team.memberships.filter(student__in=leavers).delete()
        # Else a newcomer would get a leaver's copy of a mark that the team no longer has.
        team.marks.filter(student__in=leavers).update(team=None)
        Team.objects.filter(pk=team.pk).update(code=new_code())
    else:
        Team.objects.filter(pk=team.pk).delete()


def _pool_uploads(lab: Lab, team: Team) -> None:
    """The team takes over its members' own uploads, but none that an outsider has a share in."""
    members = [each.pk for each in team.members]
    credits = Credit.objects.filter(upload=OuterRef("pk"))
    own = lab.assignment.lab_uploads.filter(
        Exists(credits.filter(person__in=members)), ~Exists(credits.exclude(person__in=members))
    )
    if not team.uploads.exists() and (last := own.first()):
        begun_by = last.credits.select_related("person")[0].person
        pin_variant(lab, members, variant_of(lab, begun_by, alone=True))
    own.update(team=team)
    Credit.objects.bulk_create(
        (
            Credit(upload_id=upload, assignment_id=lab.pk, person_id=member)
            for upload in team.uploads.values_list("pk", flat=True)
            for member in members
        ),
        ignore_conflicts=True,
    )


def _share_marks(team: Team, newcomers: Sequence[int]) -> None:
    """Those given to the whole team, for the parts in which a newcomer has none."""
    newest = {mark.part_id: mark for mark in team.marks.order_by("marked_at")}
    copied = ("part_id", "team_id", "points", "comment", "marked_by_id")
    HandMark.objects.bulk_create(
        (
            HandMark(student_id=student, **{name: getattr(mark, name) for name in copied})
            for student in newcomers
            for mark in newest.values()
        ),
        ignore_conflicts=True,
    )
    # A copy is as old as its mark, so that a file which came since is newer than both.
    for mark in newest.values():
        copies = team.marks.filter(part=mark.part_id, marked_at__gt=mark.marked_at)
        copies.update(marked_at=mark.marked_at)


def _keep_deadline(lab: Lab, team: Team) -> None:
    """Parting must not make an upload late that was in time by a teammate's deadline."""
    assignment, members = lab.assignment, team.members
    shared = terms_for(assignment, members[0]).due_at
    own = individual_terms([assignment], [each.pk for each in members])
    usual = terms_of(assignment)
    if all(own.get((each.pk, lab.pk), usual).due_at == shared for each in members):
        return
    kept = shared or F("submitted_at")
    team.uploads.filter(Q(kept_due_at=None) | Q(kept_due_at__lt=kept)).update(kept_due_at=kept)
