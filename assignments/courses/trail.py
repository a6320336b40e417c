from assignments.accounts.models import User
from assignments.courses.models import AuditEvent, Course


def record(actor: User, course: Course, action: str, template: str, /, **values: object) -> None:
    """Call it in the change's transaction, with a `gettext_noop` template of %(name)s fields."""
    AuditEvent.objects.create(
        course=course,
        actor=actor,
        action=action,
        template=template,
        values={name: str(value) for name, value in values.items()},
    )
