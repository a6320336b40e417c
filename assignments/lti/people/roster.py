"""Reading the platform's roster, in a worker."""

from dataclasses import asdict, dataclass
from datetime import datetime

import pydantic
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop
from pylti1p3.utils import add_param_to_url

from assignments.courses.models import Role
from assignments.courses.trail import record
from assignments.lti.marks.hints import note_change
from assignments.lti.models import LtiContext
from assignments.lti.people import places, placing
from assignments.lti.wire.messages import Listed, Person
from assignments.lti.wire.problems import PlatformError, Problem
from assignments.lti.wire.services import READ_ROSTER, Connector
from assignments.roster.entries import DETAILS

CONTAINER = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
# The most that Canvas gives.
PAGE_SIZE = 50
# Fewer than SQLite takes as one query's parameters.
MAX_MEMBERS = 20_000


@dataclass
class Outcome:
    listed: int = 0
    added: int = 0
    changed: int = 0
    removed: int = 0
    instructors_kept: int = 0
    """The platform no longer has them as instructors, but they stay."""
    unreadable: int = 0


def sync_roster(context: LtiContext, connector: Connector) -> None:
    """Nothing changes unless every page was read. Raises `PlatformError`."""
    began = timezone.now()
    people, unreadable = _read(context, connector)
    others = places.joined(context).exclude(role=Role.INSTRUCTOR)
    if set(others.values_list(places.SUBJECT, flat=True)) - people.keys():
        # When somebody leaves between two pages, another slips from the later page to the earlier.
        again, unreadable_again = _read(context, connector)
        people, unreadable = people | again, max(unreadable, unreadable_again)
    _apply(context, people, unreadable, began)


def _read(context: LtiContext, connector: Connector) -> tuple[dict[str, Person], int]:
    url = add_param_to_url(context.members_url, "limit", PAGE_SIZE)
    people, unreadable = {}, 0
    for page in connector.pages(READ_ROSTER, url, CONTAINER):
        if not isinstance(page, dict) or not isinstance(page.get("members"), list):
            raise PlatformError(Problem.UNREADABLE, "No list of members.")
        for entry in page["members"]:
            try:
                person = Listed.model_validate(entry).person
            except pydantic.ValidationError:
                unreadable += 1
                continue
            if person.role:
                people[person.subject] = person
        if len(people) > MAX_MEMBERS:
            raise PlatformError(Problem.UNREADABLE, f"Over {MAX_MEMBERS} members.")
    return people, unreadable


@transaction.atomic
def _apply(
    context: LtiContext, people: dict[str, Person], unreadable: int, began: datetime
) -> None:
    context = places.locked(context)
    if context.course.archived:
        return
    # A launch since the reading began is the later word.
    lately = set(context.members.filter(seen_at__gte=began).values_list("subject", flat=True))
    listed = [person for subject, person in people.items() if subject not in lately]
    placed = placing.place(context, listed, context.linked_by)
    outcome = Outcome(len(people), placed.added, placed.changed, unreadable=unreadable)
    outcome.instructors_kept = len(placed.kept_as_instructor)
    # An entry that cannot be read may be anybody's, and no course is really empty.
    if people and not unreadable:
        _remove_others(context, people.keys() | lately, began, outcome)
    if outcome.added or outcome.changed or outcome.removed:
        template = gettext_noop(
            "The platform's roster was read. New: %(new)s. Changed: %(changed)s. Removed: %(gone)s."
        )
        counts = {"new": outcome.added, "changed": outcome.changed, "gone": outcome.removed}
        record(context.linked_by, context.course, "lti.roster", template, **counts)
        note_change(context.course_id)
    read = {"roster_read_at": timezone.now(), "roster_outcome": asdict(outcome)}
    LtiContext.objects.filter(pk=context.pk).update(**read)


def _remove_others(
    context: LtiContext, present: set[str], began: datetime, outcome: Outcome
) -> None:
    """Not instructors: whoever manages a platform may teach a course without being on its list."""
    for subject, enrolment in places.places_by_subject(context).items():
        if subject in present:
            continue
        if enrolment.role == Role.INSTRUCTOR:
            outcome.instructors_kept += 1
            continue
        kept = {name: getattr(enrolment, name) for name in DETAILS}
        context.members.filter(subject=subject).update(kept=kept)
        places.remove(context.linked_by, enrolment)
        outcome.removed += 1
    context.members.filter(seen_at__lt=began).update(has_left=True)
