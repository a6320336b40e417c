"""Join codes: the only way to an account without an invitation."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.actions import check_strength, revoke_doubtful_tokens
from assignments.accounts.credentials import lock_account
from assignments.accounts.models import User
from assignments.accounts.permissions import is_sole_holder
from assignments.courses.actions import lock_for_management, removals_of
from assignments.courses.locks import set_locks
from assignments.courses.models import Course, Enrolment
from assignments.courses.trail import record

# No 0, 1, I, L or O, which are misread from a slide. Twelve of these hold 59 bits.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"


@transaction.atomic
def rotate_code(actor: User, course: Course) -> None:
    lock_for_management(actor, course)
    course.join_code = new_code()
    course.save(update_fields=["join_code"])
    record(actor, course, "course.code", gettext_noop("Made a new join code"))


@transaction.atomic
def switch_code_off(actor: User, course: Course) -> None:
    lock_for_management(actor, course)
    course.join_code = ""
    course.save(update_fields=["join_code"])
    record(actor, course, "course.code", gettext_noop("Switched the join code off"))


def new_code() -> str:
    return _grouped(get_random_string(12, ALPHABET))


def as_code(typed: str) -> str:
    """Case, spaces and hyphens do not matter."""
    return _grouped("".join(letter for letter in typed.upper() if letter in ALPHABET))


def course_with_code(code: str) -> Course | None:
    return Course.objects.filter(join_code=read).first() if (read := as_code(code)) else None


@transaction.atomic
def join(user: User, code: str) -> Enrolment:
    """Become a student. Somebody already enrolled keeps their role, and their lock.

    A code shows nothing of who holds the account. So it opens neither a place that was there
    before, nor one for a sign-in that may not be the account's only holder.
    """
    if user.came_by_launch:
        refusal = _("A sign-in through a platform opens only its courses. Sign out to use a code.")
        raise ValidationError({"code": refusal})
    course = Course.objects.select_for_update(no_key=True).get(pk=_course(code).pk)
    stored = lock_account(user)
    if found := course.enrolments.filter(user=user).first():
        return found
    enrolment = Enrolment(course=course, user=user, joined_by_code=True)
    returning = stored.address_unproven and removals_of(user).filter(course=course).exists()
    if returning or user.credential or not is_sole_holder(stored):
        set_locks(course, [enrolment])
    else:
        revoke_doubtful_tokens(user)
    enrolment.save()
    return enrolment


@transaction.atomic
def sign_up(code: str, email: str, full_name: str, password: str) -> Enrolment:
    _course(code)
    if User.objects.filter(email=User.objects.normalize_email(email)).exists():
        refusal = _(
            "This address already has an account. "
            "Sign in, or ask your instructor for your invitation link."
        )
        raise ValidationError({"email": refusal})
    check_strength(password)
    user = User.objects.create_user(email, password, full_name=full_name, address_unproven=True)
    return join(user, code)


def _course(code: str) -> Course:
    course = course_with_code(code)
    if course is None:
        raise ValidationError({"code": _("No course has this code. Ask for the current one.")})
    return course


def _grouped(letters: str) -> str:
    return "-".join(letters[start : start + 4] for start in range(0, len(letters), 4))
