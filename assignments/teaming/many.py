"""An instructor sets many teams at once, all or nothing. Teams that exist stay as they are."""

import re
from collections import defaultdict
from math import ceil
from random import SystemRandom

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.labs.locking import locked
from assignments.labs.models import Lab
from assignments.labs.variant_lists import MOST_PROBLEMS
from assignments.teaming import rules, telling
from assignments.teaming.sharing import Plan, make_teams
from assignments.teams.models import Team
from assignments.teams.reading import teams_by_student, with_members

BETWEEN_WORDS = re.compile(r'[\s,;:<>"]+')


@transaction.atomic
def teams_from_list(actor: User, lab: Lab, text: str) -> list[Team]:
    """A team's addresses on each line. Other words name it, and lines of one name are one team."""
    lab = _held(actor, lab)
    reader = _ListReader(lab)
    lines = [(n, line) for n, line in enumerate(text.splitlines(), start=1) if line.strip()]
    has_heading = lines and "@" not in lines[0][1]
    problems = []
    for number, line in lines[1:] if has_heading else lines:
        try:
            reader.read(number, line)
        except ValidationError as error:
            values = {"line": number, "message": error.messages[0]}
            problems.append(_("Line %(line)s: %(message)s") % values)
        if len(problems) == MOST_PROBLEMS:
            break
    if problems or not reader.plans:
        raise ValidationError({"list": problems or _("Give a team’s addresses on each line.")})
    return _make(actor, lab, reader.new_plans())


@transaction.atomic
def teams_at_random(actor: User, lab: Lab, size: int | None = None) -> list[Team]:
    """Within each first group, as even as can be, of those with no team and no work."""
    lab = _held(actor, lab)
    size = lab.team_size if size is None else size
    if not 2 <= size <= lab.team_size:
        refusal = _("Give a size from 2 to %(most)s.") % {"most": lab.team_size}
        raise ValidationError({"size": refusal})
    groups = defaultdict(list)
    for student, group in _free(lab).items():
        groups[group].append(student)
    plans = []
    for students in groups.values():
        SystemRandom().shuffle(students)
        count = ceil(len(students) / size)
        plans += [Plan("", students[start::count]) for start in range(count)]
    return _make(actor, lab, plans)


@transaction.atomic
def teams_as_in(actor: User, lab: Lab, source: int) -> list[Team]:
    """Another lab's teams, without those who have a team or work in this one."""
    lab = _held(actor, lab)
    others = Team.objects.filter(assignment__course=lab.assignment.course_id)
    teams = list(with_members(others.filter(assignment=source).exclude(assignment=lab.pk)))
    if not teams:
        raise ValidationError({"like": _("Choose another lab of this course that has teams.")})
    free, plans = _free(lab), []
    for team in teams:
        students = [each.pk for each in team.members if each.pk in free]
        if len(students) > lab.team_size:
            raise ValidationError({"like": f"{team}: {rules.too_many(lab)}"})
        if students:
            plans.append(Plan(team.name, students))
    return _make(actor, lab, plans)


class _ListReader:
    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.ids = dict(rules.eligible(lab).values_list("user__email", "user"))
        # By name, or by the line's number.
        self.plans: dict[str | int, dict[int, str]] = {}
        self.listed: dict[int, str | int] = {}

    def read(self, number: int, line: str) -> None:
        words = BETWEEN_WORDS.split(line)
        emails = [User.objects.normalize_email(word) for word in words if "@" in word]
        if not emails:
            raise ValidationError(_("It has no address of a student of the course."))
        key = rules.checked_name(" ".join(word for word in words if "@" not in word)) or number
        members = self.plans.setdefault(key, {})
        for email in emails:
            if (student := self.ids.get(email)) is None:
                refusal = _("%(student)s is not a student who is set this lab.")
                raise ValidationError(refusal % {"student": email[:100]})
            if self.listed.setdefault(student, key) != key:
                refusal = _("An earlier line puts %(student)s in another team.")
                raise ValidationError(refusal % {"student": email})
            members[student] = email
        rules.check_room(self.lab, len(members), "list")

    def new_plans(self) -> list[Plan]:
        """Without the teams that are there already, so that a list can be sent again."""
        placed, plans = teams_by_student(self.lab), []
        for key, members in self.plans.items():
            teams = {placed.get(student) for student in members}
            if teams == {None}:
                plans.append(Plan(key if isinstance(key, str) else "", list(members)))
            elif len(teams) > 1:
                taken = next(student for student in members if student in placed)
                raise ValidationError({"list": rules.already_in(members[taken], placed[taken])})
        return plans


def _held(actor: User, lab: Lab) -> Lab:
    rules.require_manager(actor, lab)
    lab = locked(lab)
    rules.require_teams(lab)
    return lab


def _free(lab: Lab) -> dict[int, str]:
    """Each one's first group. Work is pooled only where an instructor names the student."""
    return dict(rules.unstarted(lab, rules.without_team(lab)).values_list("user", "group"))


def _make(actor: User, lab: Lab, plans: list[Plan]) -> list[Team]:
    if not plans:
        return []
    teams = make_teams(lab, plans)
    template = gettext_noop("Set teams in “%(lab)s”. New teams: %(count)s.")
    values = {"lab": lab.assignment, "count": len(teams)}
    record(actor, lab.assignment.course, "teams.set", template, **values)
    telling.tell(lab, [pk for plan in plans for pk in plan.students], telling.ADDED, actor)
    return teams
