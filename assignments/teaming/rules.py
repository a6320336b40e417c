"""Who may change a team, and who may be in one."""

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import Enrolment
from assignments.courses.permissions import can_manage
from assignments.labs.dealing import roster
from assignments.labs.locking import locked
from assignments.labs.models import HandMark, Lab
from assignments.labs.permissions import visible_labs
from assignments.publishing.permissions import among_those_set
from assignments.scores.reading import standing_of
from assignments.submissions.models import Credit
from assignments.teams.models import MAX_NAME, Membership, Team
from assignments.teams.reading import teammates_of, with_members
from assignments.validators import NOT_PLAIN_TEXT


def eligible(lab: Lab) -> QuerySet[Enrolment]:
    """The students who are set the lab."""
    return among_those_set(lab.assignment, roster(lab))


def without_team(lab: Lab) -> QuerySet[Enrolment]:
    placed = Membership.objects.filter(assignment=lab.pk, student=OuterRef("user"))
    return eligible(lab).filter(~Exists(placed))


def unstarted(lab: Lab, students: QuerySet[Enrolment]) -> QuerySet[Enrolment]:
    """Those with neither an upload nor a hand mark."""
    credits = Credit.objects.filter(assignment=lab.pk, person=OuterRef("user"))
    marks = HandMark.objects.filter(part__lab=lab, student=OuterRef("user"))
    return students.filter(~Exists(credits), ~Exists(marks))


def has_work(lab: Lab, people: list[User]) -> bool:
    students = roster(lab).filter(user__in=people)
    return unstarted(lab, students).count() < students.count()


def held(team: Team) -> tuple[Lab, Team]:
    """The locked lab, and the team as it then is."""
    lab = locked(get_object_or_404(Lab, pk=team.assignment_id))
    return lab, get_object_or_404(with_members(lab.assignment.teams.all()), pk=team.pk)


def is_instructor(actor: User, lab: Lab) -> bool:
    return can_manage(actor, lab.assignment.course)


def require_manager(actor: User, lab: Lab) -> None:
    require(is_instructor(actor, lab), _("Only an instructor may decide who is in a team."))


def require_teams(lab: Lab) -> None:
    if lab.team_size == 1:
        raise ValidationError(_("This lab has no teams: its greatest team size is 1."))


def require_free_hand(student: User, lab: Lab) -> None:
    """For a student's own change."""
    is_set = visible_labs(student).filter(pk=lab.pk).exists()
    require(
        is_set and eligible(lab).filter(user=student).exists(),
        _("Only the lab’s students and instructors may change its teams."),
    )
    require_teams(lab)
    require(lab.students_form_teams, _("In this lab the instructor sets the teams."))
    if reason := why_fixed(student, lab):
        raise ValidationError(reason)


def why_fixed(student: User, lab: Lab) -> str:
    """Why it is too late for a student to form, change or leave a team; empty if it is not."""
    if has_work(lab, teammates_of(lab, student)):
        return _("After a first upload or mark, only the instructor can change your team.")
    if standing_of(lab.assignment, student).closed:
        return _("The lab has closed, so only the instructor can change your team.")
    return ""


def check_room(lab: Lab, count: int, field: str) -> None:
    if count > lab.team_size:
        raise ValidationError({field: too_many(lab)})


def too_many(lab: Lab) -> str:
    return _("The team would be too large. The greatest size in this lab is %(most)s.") % {
        "most": lab.team_size
    }


def check_free(lab: Lab, students: list[int], field: str) -> None:
    known = dict(eligible(lab).filter(user__in=students).values_list("user", "user__email"))
    if len(known) < len(students):
        raise ValidationError({field: _("This person is not a student who is set this lab.")})
    if taken := Membership.objects.filter(assignment=lab.pk, student__in=students).first():
        raise ValidationError({field: already_in(known[taken.student_id], taken.team)})


def already_in(email: str, team: Team) -> str:
    refusal = _("%(student)s is already in “%(team)s”. Remove them from it first.")
    return refusal % {"student": email, "team": team}


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if len(name) > MAX_NAME or NOT_PLAIN_TEXT.search(name):
        refusal = _("A team’s name is plain text of up to %(most)s characters.")
        raise ValidationError({"name": refusal % {"most": MAX_NAME}})
    return name
