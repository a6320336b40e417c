"""Mending a name or an address, where that gives nobody another person's account."""

from allauth.socialaccount.models import SocialAccount
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.credentials import lock_account
from assignments.accounts.models import Credential, User
from assignments.courses.actions import lock_for_management, removals_of
from assignments.courses.locks import set_locks
from assignments.courses.models import Enrolment, Role
from assignments.courses.permissions import managed_courses
from assignments.courses.trail import record
from assignments.deadlines.models import Extension, Override
from assignments.invitations.care import accounts_in_care_of
from assignments.labs.dealing import pass_variants
from assignments.submissions.models import Submission


@transaction.atomic
def correct_person(
    actor: User, enrolment: Enrolment, full_name: str | None = None, email: str | None = None
) -> None:
    course = lock_for_management(actor, enrolment.course)
    if not course.enrolments.filter(pk=enrolment.pk).exists():
        raise ValidationError(_("This person has just left the course."))
    enrolment.refresh_from_db()
    user = lock_account(enrolment.user)
    enrolment.refresh_from_db()
    renamed = full_name is not None and full_name.strip() != user.full_name
    if email is not None and (address := User.objects.normalize_email(email)) != user.email:
        old = user.email
        try:
            user = _readdress(actor, enrolment, user, address)
        except IntegrityError as error:
            raise _address_refused(_("This address already has an account.")) from error
        change = gettext_noop("Corrected the address %(old)s to %(email)s")
        record(actor, course, "people.address", change, old=old, email=address)
    if renamed and full_name is not None and full_name.strip() != user.full_name:
        _rename(actor, user, full_name.strip())
        change = gettext_noop("Corrected the name of %(email)s to “%(name)s”")
        record(actor, course, "people.name", change, email=user.email, name=user.full_name)
    enrolment.refresh_from_db()


def _rename(actor: User, user: User, name: str) -> None:
    if user.full_name and not _in_care(actor, user):
        refusal = _(
            "This account is an instructor's or reaches beyond your courses, "
            "so only its owner can change the name."
        )
        raise ValidationError({"full_name": refusal})
    user.full_name = name
    user.full_clean()
    user.save(update_fields=["full_name"])


def _readdress(actor: User, enrolment: Enrolment, user: User, address: str) -> User:
    """Rename the account or, where it is not the instructor's to rename, swap it for another."""
    User(email=address).clean_fields(exclude=["password"])
    other = User.objects.filter(email=address).first()
    if other is None and _may_be_renamed(actor, user):
        user.email = address
        user.save(update_fields=["email"])
        # Whoever was sent a link at the wrong address is another person.
        user.end_links()
        return user
    if not _is_untouched(enrolment):
        raise _address_refused(
            _("This address already has an account.")
            if other
            else _(
                "This account is in use, and its address is proven or matters beyond your "
                "courses. Enrol the right address as another person."
            )
        )
    if other and enrolment.course.enrolments.filter(user=other).exists():
        raise _address_refused(_("Somebody with this address is already in the course."))
    enrolment.user = other or User.objects.create_user(address, full_name=user.full_name)
    set_locks(enrolment.course, [enrolment])
    pass_variants(enrolment.course, user, enrolment.user)
    for resit in user.resits.filter(course=enrolment.course):
        resit.chosen.remove(user)
        resit.chosen.add(enrolment.user)
    enrolment.save()
    enrolment.links.all().delete()
    return enrolment.user


def _may_be_renamed(actor: User, user: User) -> bool:
    """Proof of the old address, or a provider's link to it, must not pass for proof of the new."""
    if user.activated and not user.address_unproven:
        return False
    if Credential.every.filter(user=user, of_platform=True).exists():
        return False
    left_elsewhere = removals_of(user).exclude(course__in=managed_courses(actor))
    linked = SocialAccount.objects.filter(user=user)
    return _in_care(actor, user) and not linked.exists() and not left_elsewhere.exists()


def _is_untouched(enrolment: Enrolment) -> bool:
    if enrolment.activated or enrolment.role != Role.STUDENT:
        return False
    here = {"assignment__course": enrolment.course}
    return not (
        Submission.objects.filter(author=enrolment.user, **here).exists()
        or enrolment.user.credits.filter(**here).exists()
        or enrolment.user.memberships.filter(**here).exists()
        or enrolment.user.hand_marks.filter(part__lab__assignment__course=enrolment.course).exists()
        or Override.objects.filter(student=enrolment.user, **here).exists()
        or Extension.objects.filter(student=enrolment.user, **here).exists()
    )


def _in_care(actor: User, user: User) -> bool:
    return accounts_in_care_of(actor).filter(pk=user.pk).exists()


def _address_refused(reason: str) -> ValidationError:
    return ValidationError({"email": reason})
