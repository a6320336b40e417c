from assignments.accounts.models import User
from assignments.courses.models import AuditEvent, Course
from assignments.courses.trail_values import stored


def record(actor: User, course: Course, action: str, template: str, /, **values: object) -> None:
    """Call it in the change's transaction, with a `gettext_noop` template of %(name)s fields.

    Pass values as they are, unformatted. An assignment, a time, a float, a member of `TextChoices`
    and a `gettext_lazy` phrase are read in the reader's language; a string stays as it is.
    """
    kept = {name: stored(value, course.zone) for name, value in values.items()}
    AuditEvent.objects.create(
        course=course,
        actor=actor,
        action=action,
        template=template,
        values={name: text for name, (text, _) in kept.items()},
        marks={name: mark for name, (_, mark) in kept.items() if mark},
    )
