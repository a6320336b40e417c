"""Changes to one team, by an instructor or by its students."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.actions import class_changing
from assignments.courses.joining import as_code
from assignments.courses.models import Course
from assignments.labs.locking import locked
from assignments.labs.models import Lab
from assignments.labs.permissions import visible_labs
from assignments.teaming import rules, telling
from assignments.teaming.sharing import Plan, let_go, make_teams, take_in
from assignments.teams.models import Team
from assignments.teams.reading import team_of, with_members


@transaction.atomic
def create_team(actor: User, lab: Lab, name: str = "", members: Sequence[int] = ()) -> Team:
    """An instructor names its members. A student starts one alone, and others join by its code."""
    lab, students = locked(lab), list(dict.fromkeys(members))
    if rules.is_instructor(actor, lab):
        rules.require_teams(lab)
        rules.check_room(lab, len(students), "members")
        rules.check_free(lab, students, "members")
    else:
        rules.require_free_hand(actor, lab)
        require(
            students in ([], [actor.pk]),
            _("You cannot put others in a team. Start it alone and give them its code."),
        )
        _require_no_team(actor, lab)
        students = [actor.pk]
    [team] = make_teams(lab, [Plan(rules.checked_name(name), students)])
    template = gettext_noop("Made team %(team)s in “%(lab)s”. Members: %(students)s.")
    telling.note(actor, lab, team, "create", template, students=telling.addresses(team.members))
    telling.tell(lab, set(students) - {actor.pk}, telling.ADDED, actor)
    return team


@transaction.atomic
def join_team(student: User, code: str) -> Team:
    """Joining one's own team again changes nothing."""
    coded = Team.objects.filter(code=as_code(code))
    lab = visible_labs(student).filter(pk__in=coded.values("assignment")).first()
    # The code is read again under the lock: somebody may have left meanwhile.
    lab = locked(lab) if lab else None
    if lab is None or (team := with_members(coded).first()) is None:
        raise ValidationError({"code": _("No team has this code. Ask for the current one.")})
    if student in team.members:
        return team
    rules.require_free_hand(student, lab)
    _require_no_team(student, lab)
    if rules.has_work(lab, team.members):
        refusal = _("This team has already handed in work. Only the instructor can add you.")
        raise ValidationError({"code": refusal})
    rules.check_room(lab, len(team.members) + 1, "code")
    _add(lab, team, student)
    telling.note(student, lab, team, "join", gettext_noop("Joined team %(team)s in “%(lab)s”."))
    return team


@transaction.atomic
def leave_team(student: User, team: Team) -> None:
    lab, team = rules.held(team)
    _require_member(student, lab, team)
    _remove(lab, team, student, by_staff=False)
    telling.note(student, lab, team, "leave", gettext_noop("Left team %(team)s in “%(lab)s”."))


@transaction.atomic
def add_member(actor: User, team: Team, student: int) -> None:
    """They share all that the team has handed in. Adding a member again changes nothing."""
    lab, team = rules.held(team)
    rules.require_manager(actor, lab)
    if any(each.pk == student for each in team.members):
        return
    rules.check_free(lab, [student], "student")
    rules.check_room(lab, len(team.members) + 1, "student")
    _add(lab, team, newcomer := User.objects.get(pk=student))
    template = gettext_noop("Added %(student)s to team %(team)s in “%(lab)s”.")
    telling.note(actor, lab, team, "add", template, student=newcomer.email)
    telling.tell(lab, [student], telling.ADDED, actor)


@transaction.atomic
def remove_member(actor: User, team: Team, student: int) -> None:
    """They keep what the team has so far. A student may remove only themselves."""
    lab, team = rules.held(team)
    leaver = next((each for each in team.members if each.pk == student), None)
    if leaver == actor:
        leave_team(actor, team)
        return
    rules.require_manager(actor, lab)
    if leaver is None:
        raise ValidationError({"student": _("This person is not in the team.")})
    _dismiss(actor, lab, team, leaver)
    telling.tell(lab, [student], telling.REMOVED, actor)


@transaction.atomic
def rename_team(actor: User, team: Team, name: str) -> None:
    lab, team = rules.held(team)
    if not rules.is_instructor(actor, lab):
        _require_member(actor, lab, team)
    if (name := rules.checked_name(name)) != team.name:
        Team.objects.filter(pk=team.pk).update(name=name)
        template = gettext_noop("Named team %(team)s in “%(lab)s”: %(name)s")
        telling.note(actor, lab, team, "rename", template, name=name or None)


@transaction.atomic
def delete_team(actor: User, team: Team) -> None:
    """As if every member were removed. A student may delete a team in which they are alone."""
    lab, team = rules.held(team)
    if (members := team.members) == [actor]:
        leave_team(actor, team)
        return
    rules.require_manager(actor, lab)
    students = [each.pk for each in members]
    let_go(lab, team, students, by_staff=True)
    template = gettext_noop("Deleted team %(team)s in “%(lab)s”. Members: %(students)s.")
    telling.note(actor, lab, team, "delete", template, students=telling.addresses(members))
    telling.tell(lab, students, telling.REMOVED, actor)


@receiver(class_changing)
def leave_course(course: Course, actor: User, person: User, **_signal: object) -> None:
    """Every lab is locked, so that nobody puts the person in a team while they go."""
    for each in Lab.objects.filter(assignment__course=course, team_size__gt=1):
        take_out(actor, locked(each), person)


def take_out(actor: User, lab: Lab, person: User) -> None:
    """Out of any team, for somebody who is no longer to do the lab. The caller has locked it."""
    if team := team_of(lab, person):
        _dismiss(actor, lab, team, person)


def _require_member(student: User, lab: Lab, team: Team) -> None:
    require(student in team.members, _("You are not in this team."))
    rules.require_free_hand(student, lab)


def _require_no_team(student: User, lab: Lab) -> None:
    if team_of(lab, student):
        raise ValidationError(_("You are already in a team for this lab. Leave it first."))


def _add(lab: Lab, team: Team, student: User) -> None:
    telling.tell(lab, [each.pk for each in team.members], telling.JOINED, student)
    take_in(lab, [(team, [student.pk])])


def _remove(lab: Lab, team: Team, student: User, *, by_staff: bool) -> None:
    telling.tell(lab, [each.pk for each in team.members if each != student], telling.LEFT, student)
    let_go(lab, team, [student.pk], by_staff=by_staff)


def _dismiss(actor: User, lab: Lab, team: Team, student: User) -> None:
    _remove(lab, team, student, by_staff=True)
    template = gettext_noop("Removed %(student)s from team %(team)s in “%(lab)s”.")
    telling.note(actor, lab, team, "remove", template, student=student.email)
