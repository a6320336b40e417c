"""Giving a platform's people their places in the course, at a launch or from its roster.

An address never picks an account: somebody who seems to have one waits until they sign in to
it, or until an instructor confirms it. See `joining`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db import IntegrityError, transaction
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.locks import set_locks
from assignments.courses.models import Enrolment, Role
from assignments.lti.models import LtiContext, LtiIdentity, LtiMember
from assignments.lti.people import identities, places
from assignments.lti.people.identities import BATCH
from assignments.lti.wire.messages import Person

DESCRIBED = ("role", "full_name", "email", "id_number")

Pair = tuple[LtiMember, LtiIdentity]


@dataclass
class Placed:
    places: dict[str, Enrolment]
    """By subject, of all who have one now."""
    added: int = 0
    changed: int = 0
    kept_as_instructor: list[str] = field(default_factory=list)


def place(
    context: LtiContext, people: Sequence[Person], actor: User | None = None, *, apart: bool = False
) -> Placed:
    """Under `places.locked`. With no `actor` the history names each person themselves.

    With `apart`, whoever would wait gets an account of their own.
    """
    try:
        with transaction.atomic():
            return _place(context, people, actor, apart)
    except IntegrityError:
        # Another course has just made an account with one of the addresses.
        return _place(context, people, actor, apart)


def note_members(context: LtiContext, people: Sequence[Person]) -> list[LtiMember]:
    """In the order of `people`."""
    now = timezone.now()
    LtiMember.objects.bulk_create(
        (LtiMember(context=context, seen_at=now, **person._asdict()) for person in people),
        BATCH,
        update_conflicts=True,
        unique_fields=["context", "subject"],
        update_fields=[*DESCRIBED, "seen_at", "has_left"],
    )
    found = context.members.filter(subject__in=[each.subject for each in people])
    by_subject = {each.subject: each for each in found}
    return [by_subject[each.subject] for each in people]


def person_of(member: LtiMember) -> Person:
    return Person(member.subject, *(getattr(member, name) for name in DESCRIBED))


def seat(context: LtiContext, pairs: Sequence[Pair]) -> None:
    """Let each identity open its account's enrolment, which is made if there is none."""
    course = context.course
    users = [identity.user_id for _member, identity in pairs]
    enrolled = {each.user_id: each for each in course.enrolments.filter(user__in=users)}
    new = []
    for member, identity in pairs:
        if not (enrolment := enrolled.get(identity.user_id)):
            details = {"id_number": member.id_number} | member.kept
            enrolment = Enrolment(course=course, user=identity.user, role=member.role, **details)
            new.append(enrolment)
        enrolment.platform_credential = identity.credential
        member.user, member.identity = identity.user, identity
        member.is_separated, member.kept = False, {}
    Enrolment.objects.bulk_update(enrolled.values(), ["platform_credential"], BATCH)
    set_locks(course, new)
    places.shut_out_doubtful(Enrolment.objects.bulk_create(new, BATCH))
    _save([member for member, _identity in pairs], "user", "identity", "is_separated", "kept")


def would_demote(enrolment: Enrolment, role: str) -> bool:
    """A lecturer who tries the platform as a student must not give that student their place."""
    return Role.values.index(role) > Role.values.index(enrolment.role)


def _place(
    context: LtiContext, people: Sequence[Person], actor: User | None, apart: bool
) -> Placed:
    members, subjects = note_members(context, people), [each.subject for each in people]
    held = places.places_by_subject(context, subjects)
    placed = Placed(held)
    # They kept their place from an earlier link of the course.
    unnoted = [each for each in members if each.subject in held and not each.identity_id]
    pairs = [(each, identity_of(held[each.subject])) for each in unnoted]
    if newcomers := [each for each in members if each.subject not in held]:
        pairs += _sort_out(context, newcomers, apart)
    if pairs:
        seat(context, pairs)
        placed = Placed(places.places_by_subject(context, subjects), len(pairs) - len(unnoted))
    # New instructors come first, so that the last one can step down.
    for person in sorted(people, key=lambda each: each.role != Role.INSTRUCTOR):
        if enrolment := placed.places.get(person.subject):
            identities.fill_in(identity_of(enrolment), enrolment.user, person)
            if enrolment.role == person.role:
                continue
            if places.give_role(actor or enrolment.user, enrolment, person.role):
                placed.changed += 1
            else:
                placed.kept_as_instructor.append(person.subject)
    return placed


def _sort_out(context: LtiContext, newcomers: list[LtiMember], apart: bool) -> list[Pair]:
    """Those who can have a place at once. The others are noted with the account that they seem."""
    identities.lock_platform(context.platform)
    known = list(identities.identities_of(context.platform, [each.subject for each in newcomers]))
    by_id, usual = {x.pk: x for x in known}, {x.subject: x for x in known if x.is_usual}
    by_address = identities.accounts_by_address(list(map(person_of, newcomers)))
    theirs = context.course.enrolments.filter(user__in=[each.user_id for each in known])
    enrolled, seated = {each.user_id: each for each in theirs}, set()
    pairs: list[Pair] = []
    strangers: list[LtiMember] = []
    waiting: list[LtiMember] = []
    for member in newcomers:
        identity = by_id.get(member.identity_id or 0) or usual.get(member.subject)
        if member.is_separated:
            member.user = None
        elif identity:
            is_free = _is_free(enrolled.get(identity.user_id), identity, member.role)
            if is_free and identity.user_id not in seated:
                seated.add(identity.user_id)
                pairs.append((member, identity))
                continue
            member.user = identity.user
        elif member.user_id is None:
            member.user = by_address.get(member.email)
        must_wait = not apart and (member.user_id or member.is_separated)
        (waiting if must_wait else strangers).append(member)
    _save(waiting, "user")
    made = identities.make_accounts(context.platform, list(map(person_of, strangers)))
    return [*pairs, *zip(strangers, made, strict=True)]


def _is_free(enrolment: Enrolment | None, identity: LtiIdentity, role: str) -> bool:
    """A place that was there before is opened only on the word of the account's owner."""
    if enrolment is None:
        return True
    is_others = enrolment.locked or enrolment.credential_id or enrolment.platform_credential_id
    return identities.speaks_for_owner(identity) and not (
        is_others or would_demote(enrolment, role)
    )


def identity_of(enrolment: Enrolment) -> LtiIdentity:
    assert enrolment.platform_credential is not None
    return enrolment.platform_credential.identity


def _save(members: list[LtiMember], *fields: str) -> None:
    # An upsert, since `bulk_update` builds an expression for every cell.
    LtiMember.objects.bulk_create(
        members, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )
