"""What the history keeps of a change to a team, and who hears of it."""

from collections.abc import Iterable

from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.labs.models import Lab
from assignments.notices.actions import notify
from assignments.teams.models import Team

ADDED = gettext_noop("%(name)s put you in a team for “%(title)s”")
REMOVED = gettext_noop("%(name)s took you out of your team for “%(title)s”")
JOINED = gettext_noop("%(name)s is now in your team for “%(title)s”")
LEFT = gettext_noop("%(name)s is no longer in your team for “%(title)s”")
KINDS = {ADDED: "teams.add", REMOVED: "teams.remove", JOINED: "teams.join", LEFT: "teams.leave"}


def tell(lab: Lab, people: Iterable[int], notice: str, name: User) -> None:
    link = f"{lab.assignment.get_absolute_url()}#team"
    notify(people, lab.assignment, KINDS[notice], notice, link, name=name)


def note(actor: User, lab: Lab, team: Team, action: str, template: str, **values: object) -> None:
    values |= {"lab": lab.assignment, "team": team.number}
    record(actor, lab.assignment.course, f"teams.{action}", template, **values)


def addresses(people: Iterable[User]) -> str | None:
    return ", ".join(each.email for each in people) or None
