"""Which of an account's passwords opens a new enrolment, if any does."""

from collections.abc import Sequence

from django.db.models import Count, Q, QuerySet

from assignments.accounts.models import ApiToken, Credential, User
from assignments.courses.models import Course, Enrolment, Role
from assignments.courses.permissions import managed_courses, own_enrolments

NEVER_ACTIVATED = Q(user__password__startswith="!", user__last_login=None)
AWAITING_LINK = (Q(locked=True) | Q(NEVER_ACTIVATED, credential=None)) & Q(platform_credential=None)


def set_locks(course: Course, new: Sequence[Enrolment]) -> None:
    """Call it on unsaved enrolments, in the transaction that saves them.

    Once links have set an account's passwords, one opens the course only if the address is proven
    or an instructor of the course gave the link. Sharing a course with its giver is not enough:
    anybody can be made an instructor. A password that came with the account opens it as
    unconfirmed, since scripts enrol one account in several instructors' courses.
    """
    ids = [each.user_id for each in new]
    accounts = User.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk")
    stored = {user.pk: user for user in accounts}
    instructors = course.enrolments.filter(role=Role.INSTRUCTOR, locked=False, credential=None)
    trusted = set(instructors.values_list("user", flat=True))
    opened = Enrolment.objects.filter(user__in=ids, locked=False, vouched_by__in=trusted)
    vouched = {each.user_id: each for each in opened}
    rivals = set(Credential.objects.filter(user__in=ids).values_list("user", flat=True))
    unconfirmed = []
    for enrolment in new:
        user, other = stored[enrolment.user_id], vouched.get(enrolment.user_id)
        enrolment.credential_id = other.credential_id if other else None
        enrolment.vouched_by_id = other.vouched_by_id if other else None
        enrolment.identity_confirmed = other is not None
        doubted = user.address_unproven and not other and user.vouched_by_id not in trusted
        enrolment.locked = doubted and (user.password_by_link or user.pk in rivals)
        if doubted and not enrolment.locked:
            unconfirmed.append(user.pk)
    ApiToken.objects.filter(user__in=unconfirmed, in_doubt=True).delete()


def is_shut_out(user: User) -> bool:
    """Whether the account has courses that this sign-in does not open."""
    others = user.enrolments.exclude(pk__in=own_enrolments(user))
    return not user.came_by_launch and others.filter(platform_credential=None).exists()


def courses_with_locks(user: User) -> QuerySet[Course]:
    """Those that `user` instructs, with the number of people `shut_out` of each."""
    shut = Q(enrolments__locked=True, enrolments__platform_credential=None)
    found = Course.objects.filter(shut, pk__in=managed_courses(user))
    return found.annotate(shut_out=Count("enrolments")).order_by("pk")
