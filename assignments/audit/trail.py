from assignments.accounts.models import User
from assignments.audit.models import AuditEvent
from assignments.courses.models import Course


def record(actor: User, course: Course, action: str, template: str, /, **values: object) -> None:
    """Call it in the change's transaction, with a `gettext_noop` template of %(name)s fields."""
    AuditEvent.objects.create(
        course=course,
        actor=actor,
        action=action,
        template=template,
        values={name: str(value) for name, value in values.items()},
    )
