from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from assignments import permissions
from assignments.models import Course, Enrolment, Role, User


@transaction.atomic
def create_course(actor: User, title: str) -> Course:
    """Create a course with `actor` as its instructor."""
    permissions.require(permissions.can_create_course(actor), "You may not create courses.")
    course = Course(title=title.strip())
    course.full_clean()
    course.save()
    Enrolment.objects.create(course=course, user=actor, role=Role.INSTRUCTOR)
    return course


@transaction.atomic
def enrol(
    actor: User,
    course: Course,
    email: str,
    role: str = Role.STUDENT,
    *,
    full_name: str = "",
    password: str | None = None,
) -> Enrolment:
    """Give a person a role, or change it. `full_name` and `password` are for a new account."""
    _lock_for_management(actor, course)
    user = _account(email, full_name, password)
    enrolment = course.enrolments.filter(user=user).first() or Enrolment(course=course, user=user)
    enrolment.role = role
    enrolment.full_clean()
    enrolment.save()
    _keep_an_instructor(course)
    return enrolment


@transaction.atomic
def unenrol(actor: User, enrolment: Enrolment) -> None:
    """Take a person out of a course. Their submissions stay."""
    _lock_for_management(actor, enrolment.course)
    enrolment.delete()
    _keep_an_instructor(enrolment.course)


def _lock_for_management(actor: User, course: Course) -> None:
    # Without the lock, two instructors could remove each other at once.
    Course.objects.select_for_update(no_key=True).get(pk=course.pk)
    permissions.require(
        permissions.can_manage(actor, course), "Only an instructor may change who is enrolled."
    )


def _keep_an_instructor(course: Course) -> None:
    if not course.enrolments.filter(role=Role.INSTRUCTOR).exists():
        raise ValidationError({"role": "A course must keep at least one instructor."})


def _account(email: str, full_name: str, password: str | None) -> User:
    try:
        user = User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        if password:
            _check_strength(password)
        return User.objects.create_user(email, password or None, full_name=full_name.strip())
    if password:
        raise ValidationError(
            {"password": "This person already has an account. Enrol them without a password."}
        )
    return user


def _check_strength(password: str) -> None:
    try:
        validate_password(password)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
