"""Creates what is missing of the sample course, and leaves alone what people have changed."""

import hmac
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import timedelta

from django.contrib.auth.hashers import check_password, make_password
from django.db import transaction
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment, Role
from assignments.publishing.weekly import publish_weekly
from assignments.sample.classwork import STUDENTS, add_classwork, group_at
from assignments.sample.lab import add_lab, add_lab_work
from assignments.totals.actions import set_scale
from assignments.totals.bands import ECTS
from assignments.totals.reading import scale_of

TITLE = "Numerical optimisation (sample course)"
# Two weeks' tasks are overdue, and the third week's are due in two days.
FIRST_DEADLINE = timedelta(days=-12)
TASKS_A_WEEK = 4
# Enough for the last week's tasks to be open today.
DAYS_OPEN = 70
PEOPLE = {
    "instructor@example.com": ("Sample instructor", Role.INSTRUCTOR),
    "assistant@example.com": ("Sample assistant", Role.ASSISTANT),
    "student1@example.com": ("Sample student 1", Role.STUDENT),
    "student2@example.com": ("Sample student 2", Role.STUDENT),
    "student3@example.com": ("Sample student 3", Role.STUDENT),
}


@dataclass(frozen=True)
class Login:
    role: str
    email: str
    password: str | None
    """None if the account has a password of its own."""


def ensure_sample_course(secret: str, *, classwork: bool = True) -> list[Login]:
    """The passwords derive from `secret`, so no two installations share one."""
    passwords = {email: _password(secret, email) for email in PEOPLE}
    stored = dict(User.objects.filter(email__in=PEOPLE).values_list("email", "password"))
    new = [email for email in PEOPLE if email not in stored]
    # Hashing is slow by design, and runs without the interpreter's lock.
    with ThreadPoolExecutor() as pool:
        hashes = pool.map(make_password, [passwords[email] for email in new])
        matches = pool.map(check_password, [passwords[email] for email in stored], stored.values())
    changed = {email for email, match in zip(stored, matches, strict=True) if not match}
    course = _create_missing(dict(zip(new, hashes, strict=True)))
    if classwork:
        add_classwork(course)
        add_lab_work(course)
    return [
        Login(role.value, email, None if email in changed else passwords[email])
        for email, (_, role) in PEOPLE.items()
    ]


def _password(secret: str, email: str) -> str:
    return hmac.digest(secret.encode(), email.encode(), "sha256")[:8].hex()


@transaction.atomic
def _create_missing(new_hashes: dict[str, str]) -> Course:
    course = Course.objects.filter(title=TITLE, enrolments__user__email__in=PEOPLE).first()
    joining = list(new_hashes if course else PEOPLE)
    course = course or Course.objects.create(title=TITLE)
    for email in joining:
        name, role = PEOPLE[email]
        if email in new_hashes:
            User.objects.create(
                email=email,
                full_name=name,
                password=new_hashes[email],
                can_create_courses=role == Role.INSTRUCTOR,
                is_administrator=role == Role.INSTRUCTOR,
            )
        group = group_at(list(STUDENTS).index(email)) if role == Role.STUDENT else ""
        user = User.objects.get(email=email)
        Enrolment.objects.create(course=course, user=user, role=role, group=group)
    instructor = course.enrolments.filter(role=Role.INSTRUCTOR).earliest("id").user
    _publish_every_task(instructor, course)
    add_lab(instructor, course)
    if scale_of(course).pk is None:
        set_scale(instructor, course, bands=ECTS)
    return course


def _publish_every_task(instructor: User, course: Course) -> None:
    day = timezone.localtime(timezone=course.zone) + FIRST_DEADLINE
    publish_weekly(
        instructor,
        course,
        day.replace(hour=23, minute=59, second=0, microsecond=0),
        per_week=TASKS_A_WEEK,
        days_open=DAYS_OPEN,
        late_penalty_per_day=10,
        late_penalty_cap=30,
    )
