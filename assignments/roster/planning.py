"""What importing a roster would change, worked out in a few queries."""

from collections import Counter
from dataclasses import dataclass, field, replace

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment, Role
from assignments.roster.entries import DETAILS, IDENTIFIERS, Entry
from assignments.roster.notes import Note, refuse


class Status(TextChoices):
    NEW = "new", gettext_lazy("New")
    CHANGED = "changed", gettext_lazy("Changed")
    STAFF = "staff", gettext_lazy("Staff, left as is")
    UNCHANGED = "unchanged", gettext_lazy("Unchanged")


@dataclass(frozen=True)
class Change:
    field: str
    old: str
    new: str

    @property
    def label(self) -> str:
        return {
            "full_name": _("Full name"),
            "group": _("Group"),
            "other_groups": _("Other groups"),
            "id_number": _("ID number"),
            "login_id": _("Login"),
            "canvas_id": _("Canvas ID"),
        }[self.field]


@dataclass(frozen=True)
class Step:
    entry: Entry
    status: Status
    user: User | None
    enrolment: Enrolment | None
    changes: list[Change] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    steps: list[Step]
    absent: int
    """Enrolled students whom the file does not list. They stay."""

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(step.status for step in self.steps)
        return {status.value: counted[status] for status in Status}


def plan_import(course: Course, entries: list[Entry]) -> Plan:
    enrolments = Enrolment.objects.filter(course=course).select_related("user")
    elsewhere = Enrolment.objects.filter(user__in=enrolments.values("user")).exclude(course=course)
    shared = set(elsewhere.values_list("user", flat=True))
    enrolled = {each.user.email: each for each in enrolments}
    # A name belongs to the account: a roster corrects it only while no one else has a say in it.
    unclaimed = {
        email
        for email, each in enrolled.items()
        if each.user_id not in shared and not each.user.activated
    }
    entries = _addressed(entries, list(enrolled.values()))
    users = User.objects.by_address([entry.email for entry in entries])
    steps = [
        _step(entry, users.get(entry.email), enrolled.get(entry.email), entry.email in unclaimed)
        for entry in entries
    ]
    _check_identifiers(entries, list(enrolled.values()))
    students = {email for email, each in enrolled.items() if each.role == Role.STUDENT}
    return Plan(steps, absent=len(students - {entry.email for entry in entries}))


def _step(entry: Entry, user: User | None, enrolment: Enrolment | None, renamable: bool) -> Step:
    if enrolment is None:
        return Step(entry, Status.NEW, user, None)
    if enrolment.role != Role.STUDENT:
        return Step(entry, Status.STAFF, user, enrolment)
    entry = _regrouped(entry, enrolment)
    current = {name: getattr(enrolment, name) for name in DETAILS}
    if renamable or not enrolment.user.full_name:
        current["full_name"] = enrolment.user.full_name
    changes = [
        Change(name, old, new)
        for name, old in current.items()
        if not _same(name, old, new := getattr(entry, name))
        # A blank erases nothing, but a file that gives groups gives them all.
        and (new or (name == "other_groups" and entry.group))
    ]
    return Step(entry, Status.CHANGED if changes else Status.UNCHANGED, user, enrolment, changes)


def _regrouped(entry: Entry, enrolment: Enrolment) -> Entry:
    """Groups that stay keep their order, since the first may carry deadlines."""
    ordered = replace(entry, group="", other_groups="")
    ordered.add_groups([name for name in enrolment.groups if name in entry.groups] + entry.groups)
    return ordered


def _same(name: str, old: str, new: str) -> bool:
    """An ID that lost its leading zeros in a spreadsheet is still the same ID."""
    return old == new or (name in IDENTIFIERS and old.isdigit() and old.lstrip("0") == new)


def _addressed(entries: list[Entry], enrolments: list[Enrolment]) -> list[Entry]:
    """Canvas gives no addresses, so such rows are matched to the enrolled by their IDs."""
    known = {key: each.user.email for each in enrolments for key in _keys(each)}
    found: dict[str, Entry] = {}
    problems = []
    for entry in entries:
        email = entry.email or next((known[key] for key in _keys(entry) if key in known), "")
        if not email:
            problem = _("The login “%(login)s” is not an address. Give the e-mail domain.")
            problems.append(Note(entry.place, problem % {"login": entry.login_id}))
        elif email in found:
            problem = _("This is the same person as in row %(row)s.")
            problems.append(Note(entry.place, problem % {"row": found[email].place.reference}))
        else:
            found[email] = replace(entry, email=email)
    refuse(problems)
    return list(found.values())


def _check_identifiers(entries: list[Entry], enrolments: list[Enrolment]) -> None:
    """Two people with one ID would get each other's marks in Moodle or Canvas."""
    listed = {entry.email: entry for entry in entries}
    owners = {
        (name, value): each.user.email
        for each in enrolments
        for name, value in _keys(each)
        if each.role != Role.STUDENT or not getattr(listed.get(each.user.email), name, "")
    }
    problem = _("The ID “%(value)s” already belongs to %(email)s.")
    refuse(
        [
            Note(entry.place, problem % {"value": getattr(entry, key[0]), "email": owners[key]})
            for entry in entries
            for key in _keys(entry)
            if owners.setdefault(key, entry.email) != entry.email
        ]
    )


def _keys(person: Entry | Enrolment) -> list[tuple[str, str]]:
    return [(name, value.lower()) for name in IDENTIFIERS if (value := getattr(person, name))]
