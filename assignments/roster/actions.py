from typing import cast

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.credentials import no_password
from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.locks import set_locks
from assignments.courses.models import Course, Enrolment
from assignments.courses.permissions import can_manage
from assignments.courses.trail import record
from assignments.roster.entries import DETAILS
from assignments.roster.notes import BadRows
from assignments.roster.planning import Plan, Status, Step, plan_import
from assignments.roster.reading import Roster

BATCH = 500


def require_importer(actor: User, course: Course) -> None:
    require(can_manage(actor, course), _("Only an instructor may import a roster."))


def preview_roster(actor: User, course: Course, roster: Roster) -> Plan:
    """What `import_roster` would do. Nothing is saved."""
    require_importer(actor, course)
    return plan_import(course, roster.entries)


def sift_roster(actor: User, course: Course, roster: Roster) -> Plan:
    """Preview the good rows. Those that clash with the course join `roster.problems`."""
    while True:
        try:
            return preview_roster(actor, course, roster)
        except BadRows as bad:
            places = {problem.place for problem in bad.problems}
            roster.entries = [each for each in roster.entries if each.place not in places]
            roster.problems += bad.problems


@transaction.atomic
def import_roster(actor: User, course: Course, roster: Roster) -> Plan:
    """Enrol everyone or no one. Nobody is removed, and nobody's role changes."""
    Course.objects.select_for_update(no_key=True).get(pk=course.pk)
    plan = preview_roster(actor, course, roster)
    new = [step for step in plan.steps if step.status == Status.NEW]
    changed = [step for step in plan.steps if step.status == Status.CHANGED]
    _enrol(course, new)
    _update(changed)
    if new or changed:
        template = gettext_noop("Imported a roster. New: %(new)s. Changed: %(changed)s.")
        record(actor, course, "roster.import", template, new=len(new), changed=len(changed))
    return plan


def _enrol(course: Course, steps: list[Step]) -> None:
    accounts = [
        User(email=step.entry.email, full_name=step.entry.full_name, password=no_password())
        for step in steps
        if step.user is None
    ]
    # Another course's import may create the same account at the same moment.
    User.objects.bulk_create(accounts, BATCH, ignore_conflicts=True)
    users = User.objects.by_address([step.entry.email for step in steps])
    enrolments, named = [], []
    for step in steps:
        user = users[step.entry.email]
        details = {name: getattr(step.entry, name) for name in DETAILS}
        enrolments.append(Enrolment(course=course, user=user, **details))
        if step.entry.full_name and not user.full_name:
            user.full_name = step.entry.full_name
            named.append(user)
    set_locks(course, enrolments)
    Enrolment.objects.bulk_create(enrolments, BATCH)
    User.objects.bulk_update(named, ["full_name"], BATCH)


def _update(steps: list[Step]) -> None:
    enrolments, renamed = [], []
    for step in steps:
        enrolment = cast("Enrolment", step.enrolment)
        details = {name: getattr(enrolment, name) for name in DETAILS}
        details |= {change.field: change.new for change in step.changes}
        if name := details.pop("full_name", None):
            renamed.append(User(pk=enrolment.user_id, full_name=name))
        enrolments.append(
            Enrolment(course_id=enrolment.course_id, user_id=enrolment.user_id, **details)
        )
    # An upsert, since `bulk_update` builds an expression for every cell.
    Enrolment.objects.bulk_create(
        enrolments,
        BATCH,
        update_conflicts=True,
        update_fields=DETAILS,
        unique_fields=["course", "user"],
    )
    User.objects.bulk_update(renamed, ["full_name"], BATCH)
