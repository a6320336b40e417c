"""Tying a platform's people to accounts. Each takes the platform's lock, after any course's."""

import secrets
from collections.abc import Sequence

from django.db.models import QuerySet

from assignments.accounts.credentials import lock_held, no_password
from assignments.accounts.models import NO_ADDRESS, Credential, User
from assignments.accounts.permissions import is_sole_holder
from assignments.lti.models import LtiIdentity, LtiPlatform
from assignments.lti.wire.messages import Person

BATCH = 500


def lock_platform(platform: LtiPlatform) -> None:
    """Or two launches from two courses could make two accounts for one person."""
    list(
        LtiPlatform.objects.select_for_update(no_key=True).filter(pk=platform.pk).values_list("pk")
    )


def identities_of(platform: LtiPlatform, subjects: Sequence[str]) -> QuerySet[LtiIdentity]:
    """The usual ones first."""
    return platform.identities.filter(subject__in=subjects).select_related("user", "credential")


def accounts_by_address(people: Sequence[Person]) -> dict[str, User]:
    return User.objects.by_address([each.email for each in people if each.email])


def make_accounts(platform: LtiPlatform, people: Sequence[Person]) -> list[LtiIdentity]:
    """Each is as a roster would make it, with no password. A taken address is left out."""
    if not people:
        return []
    lock_platform(platform)
    taken, users = {"", *accounts_by_address(people)}, []
    for person in people:
        address = secrets.token_hex(6) + NO_ADDRESS if person.email in taken else person.email
        taken.add(address)
        users.append(User(email=address, full_name=person.full_name, password=no_password()))
    User.objects.bulk_create(users, BATCH)
    credentials = Credential.every.bulk_create(map(_credential, users), BATCH)
    usual = identities_of(platform, [each.subject for each in people]).filter(is_usual=True)
    settled = set(usual.values_list("subject", flat=True))
    made = (
        LtiIdentity(
            platform=platform,
            subject=person.subject,
            user=credential.user,
            credential=credential,
            made_the_account=True,
            is_usual=person.subject not in settled,
        )
        for person, credential in zip(people, credentials, strict=True)
    )
    return LtiIdentity.objects.bulk_create(made, BATCH)


def for_one_course(
    platform: LtiPlatform, subject: str, user: User, *, in_doubt: bool = False
) -> LtiIdentity:
    """It opens nothing until an enrolment names it."""
    lock_platform(platform)
    if found := identities_of(platform, [subject]).filter(user=user).first():
        return found
    credential = _credential(user)
    credential.in_doubt = in_doubt
    credential.save()
    return platform.identities.create(subject=subject, user_id=user.pk, credential=credential)


def by_sign_in(platform: LtiPlatform, subject: str, user: User) -> LtiIdentity:
    """`user` has signed in. Only the account's sole holder speaks for its later courses."""
    lock_platform(platform)
    in_doubt = lock_held(user).address_unproven or user.credential is not None
    identity = for_one_course(platform, subject, user, in_doubt=in_doubt)
    if is_sole_holder(user):
        identities_of(platform, [subject]).update(is_usual=False)
        identity.credential.in_doubt = in_doubt and not identity.made_the_account
        identity.credential.save(update_fields=["in_doubt"])
        identity.is_usual = True
        identity.save(update_fields=["is_usual"])
    return identity


def speaks_for_owner(identity: LtiIdentity) -> bool:
    """Whether the account's proven owner has said that this is them."""
    doubted = identity.credential.in_doubt or identity.user.address_unproven
    return identity.is_usual and not identity.made_the_account and not doubted


def fill_in(identity: LtiIdentity, user: User, person: Person) -> None:
    """A platform may begin to share a name or an address later."""
    if not identity.made_the_account:
        return
    if person.full_name and not user.full_name:
        user.full_name = person.full_name
        user.save(update_fields=["full_name"])
    is_wanted = person.email and not user.has_address and not user.activated
    if is_wanted and not accounts_by_address([person]):
        user.email = person.email
        user.save(update_fields=["email"])


def _credential(user: User) -> Credential:
    return Credential(user=user, password=no_password(), of_platform=True, language=user.language)
