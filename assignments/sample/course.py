"""Creates what is missing of the sample course, and leaves alone what people have changed."""

import hmac
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from django.contrib.auth.hashers import check_password, make_password
from django.db import transaction

from assignments.models import Course, Enrolment, Role, User
from assignments.publishing.actions import publish_task
from reference.catalogue import all_tasks

TITLE = "Numerical optimisation (sample course)"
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


def ensure_sample_course(secret: str) -> list[Login]:
    """The passwords derive from `secret`, so no two installations share one."""
    passwords = {email: _password(secret, email) for email in PEOPLE}
    stored = dict(User.objects.filter(email__in=PEOPLE).values_list("email", "password"))
    new = [email for email in PEOPLE if email not in stored]
    # Hashing is slow by design, and runs without the interpreter's lock.
    with ThreadPoolExecutor() as pool:
        hashes = pool.map(make_password, [passwords[email] for email in new])
        matches = pool.map(check_password, [passwords[email] for email in stored], stored.values())
    changed = {email for email, match in zip(stored, matches, strict=True) if not match}
    _create_missing(dict(zip(new, hashes, strict=True)))
    return [
        Login(role.value, email, None if email in changed else passwords[email])
        for email, (_, role) in PEOPLE.items()
    ]


def _password(secret: str, email: str) -> str:
    return hmac.digest(secret.encode(), email.encode(), "sha256")[:8].hex()


@transaction.atomic
def _create_missing(new_hashes: dict[str, str]) -> None:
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
            )
        Enrolment.objects.create(course=course, user=User.objects.get(email=email), role=role)
    _publish_every_task(course)


def _publish_every_task(course: Course) -> None:
    instructor = course.enrolments.filter(role=Role.INSTRUCTOR).earliest("id").user
    published = set(course.assignments.values_list("task_slug", flat=True))
    for task in all_tasks():
        if task.slug not in published:
            publish_task(instructor, course, task.slug)
