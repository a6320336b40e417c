from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from assignments import permissions
from assignments.models import Assignment, Course, User
from reference.catalogue import UnknownTask, get_task


def publish_task(actor: User, course: Course, task_slug: str, title: str = "") -> Assignment:
    """Open a catalogue task to a course's students, under its own title unless one is given."""
    permissions.require(
        permissions.can_manage(actor, course), "Only an instructor may publish a task."
    )
    try:
        task = get_task(task_slug)
    except UnknownTask as error:
        raise ValidationError({"task": f"The catalogue has no task {task_slug!r}."}) from error
    assignment = Assignment(course=course, task_slug=task.slug, title=title.strip() or task.title)
    assignment.full_clean(validate_constraints=False)
    try:
        with transaction.atomic():
            assignment.save()
    except IntegrityError as error:
        raise ValidationError({"task": "This task is already published in the course."}) from error
    return assignment
